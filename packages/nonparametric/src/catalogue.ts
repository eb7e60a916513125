import type { DetectorDefinition } from "@breakline/core";
import { changeforest } from "./changeforest/changeforest.js";
import { clasp } from "./clasp/clasp.js";
import { cp3o } from "./cp3o/cp3o.js";
import { depthRank } from "./depth-rank/depth-rank.js";
import { eAgglo } from "./e-agglo/e-agglo.js";
import { eDivisive } from "./e-divisive/e-divisive.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [
  eDivisive,
  eAgglo,
  cp3o,
  changeforest,
  depthRank,
  clasp,
];
