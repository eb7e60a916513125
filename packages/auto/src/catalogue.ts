import type { DetectorDefinition } from "@breakline/core";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [];
