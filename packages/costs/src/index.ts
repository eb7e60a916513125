export { laplaceNoise, madNoise, riceNoise, trendNoise } from "@breakline/core-stats";
export { costs } from "./catalogue.js";
export { customCost, type CustomCostSettings } from "./custom.js";
export { empirical } from "./distribution/empirical.js";
export { rank } from "./distribution/rank.js";
export { l2, mean } from "./gaussian/mean.js";
export { trend } from "./gaussian/trend.js";
export { meanVariance, variance } from "./gaussian/variance.js";
export { cosine } from "./kernel/cosine.js";
export { rbf } from "./kernel/rbf.js";
export { innovationNoise, regressionNoise } from "./noise/regression-noise.js";
export type { RegressionNoiseSettings } from "./noise/regression-noise.js";
export { riceCovariance } from "./noise/whiten.js";
export { biweight } from "./robust/biweight.js";
export { l1 } from "./robust/l1.js";
export { bernoulli, binomial, negativeBinomial, poisson } from "./totals/counts.js";
export { exponential, gamma } from "./totals/durations.js";

export * from "./deprecated.js";
