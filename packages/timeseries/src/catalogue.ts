import type { CostDefinition, DetectorDefinition } from "@breakline/core";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [];

/** Every cost of this package. */
export const costs: readonly CostDefinition[] = [];
