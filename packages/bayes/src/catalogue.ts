import type { DetectorDefinition } from "@breakline/core";
import { basadCp } from "./basad-cp/basad-cp.js";
import { nose } from "./nose/nose.js";
import { prisca } from "./prisca/prisca.js";
import { sbpcpm } from "./sbpcpm/sbpcpm.js";
import { soloCp } from "./solo-cp/solo-cp.js";
import { tvHmmMmd } from "./tv-hmm-mmd/tv-hmm-mmd.js";
import { tvHmm } from "./tv-hmm/tv-hmm.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [
  soloCp,
  basadCp,
  prisca,
  tvHmm,
  tvHmmMmd,
  nose,
  sbpcpm,
];
