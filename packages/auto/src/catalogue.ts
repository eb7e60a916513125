import type { DetectorDefinition } from "@breakline/core";
import { auto } from "./auto.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [auto];
