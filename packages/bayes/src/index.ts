export { basadCp, type BasadCpDetails } from "./basad-cp/basad-cp.js";
export { detectors } from "./catalogue.js";
export { nose, type NoseDetails } from "./nose/nose.js";
export { prisca, type PriscaDetails } from "./prisca/prisca.js";
export { sbpcpm, type SbpcpmDetails } from "./sbpcpm/sbpcpm.js";
export type { SamplerDetails } from "@breakline/core-stats";
export type {
  ChangeSet,
  PosteriorDetails,
  RowDistribution,
  SignalBand,
} from "@breakline/core-stats";
export { soloCp, type SoloCpDetails } from "./solo-cp/solo-cp.js";
export { tvHmmMmd, type TvHmmMmdDetails } from "./tv-hmm-mmd/tv-hmm-mmd.js";
export { tvHmm, type TvHmmDetails } from "./tv-hmm/tv-hmm.js";
export * from "./catalogue.js";
export { bocpd } from "./online/bocpd.js";
