import type { DetectorDefinition } from "@breakline/core";
import { capa } from "./capa/capa.js";
import { cpop } from "./cpop/cpop.js";
import { binseg, seeded, wbs } from "./greedy/binary-segmentation.js";
import { bottomUp } from "./greedy/bottom-up.js";
import { slidingWindow } from "./greedy/window.js";
import { mid } from "./mid/mid.js";
import { optimal } from "./optimal/optimal.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [
  optimal,
  binseg,
  wbs,
  seeded,
  bottomUp,
  slidingWindow,
  mid,
  cpop,
  capa,
];
