import type { CostDefinition, DetectorDefinition } from "@breakline/core";
import { ar } from "./costs/ar.js";
import { arma } from "./costs/arma.js";
import { garch } from "./costs/garch.js";
import { vectorAr } from "./costs/var.js";
import { varFused } from "./fused/var-fused.js";
import { varTbss } from "./tbss/var-tbss.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [varTbss, varFused];

/** Every cost of this package. */
export const costs: readonly CostDefinition[] = [ar, vectorAr, arma, garch];
