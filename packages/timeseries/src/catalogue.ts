import type { CostDefinition, DetectorDefinition } from "@breakline/core";
import { ar } from "./costs/ar.js";
import { arma } from "./costs/arma.js";
import { garch } from "./costs/garch.js";
import { vectorAr } from "./costs/var.js";
import { ddl } from "./ddl/ddl.js";
import { varLowrankDp } from "./var/lowrank-dp/var-lowrank-dp.js";
import { varLowrankFixed } from "./var/lowrank-fixed/var-lowrank-fixed.js";
import { varFused } from "./var/fused/var-fused.js";
import { varLowrankRolling } from "./var/lowrank-rolling/var-lowrank-rolling.js";
import { varSurrogate } from "./var/surrogate/var-surrogate.js";
import { tarDp } from "./tar/dp/tar-dp.js";
import { tarFusedLasso } from "./tar/fused-lasso/tar-fused-lasso.js";
import { varTbss } from "./var/tbss/var-tbss.js";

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
