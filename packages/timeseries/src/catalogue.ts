import type { CostDefinition, DetectorDefinition } from "@breakline/core";
import { ar } from "./costs/ar.js";
import { arma } from "./costs/arma.js";
import { garch } from "./costs/garch.js";
import { vectorAr } from "./costs/var.js";
import { ddl } from "./ddl/ddl.js";
import { varLowrankDp } from "./dp/var-lowrank-dp.js";
import { varLowrankFixed } from "./fixed/var-lowrank-fixed.js";
import { varFused } from "./fused/var-fused.js";
import { varLowrankRolling } from "./rolling/var-lowrank-rolling.js";
import { varSurrogate } from "./surrogate/var-surrogate.js";
import { tarDp } from "./tar-dp/tar-dp.js";
import { tarFusedLasso } from "./tar-fused-lasso/tar-fused-lasso.js";
import { varTbss } from "./tbss/var-tbss.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [
  varTbss,
  varFused,
  varLowrankFixed,
  varLowrankRolling,
  varLowrankDp,
  varSurrogate,
  tarDp,
  tarFusedLasso,
  ddl,
];

/** Every cost of this package. */
export const costs: readonly CostDefinition[] = [ar, vectorAr, arma, garch];
