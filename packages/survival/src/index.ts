export * from "./bultm/bultm.js";
export type { BultmOptions } from "./bultm/options.js";
export type { Covariates } from "./covariates.js";
export type { Band, SurvivalCurve } from "./curve.js";
export * from "./gsfm/gsfm.js";
export type { GsfmOptions } from "./gsfm/options.js";
export type { Diagnostics, Estimate } from "./posterior.js";
