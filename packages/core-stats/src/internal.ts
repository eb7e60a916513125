// For Breakline's other packages alone: any of this may change in any release.
export * from "./cells.js";
export * from "./dependence.js";
export {
  chiSquaredUpperQuantile,
  fisherTail,
  logNormalTail,
  studentUpperQuantile,
} from "./distributions.js";
export * from "./backward-elimination.js";
export * from "./heavy-tails.js";
export * from "./holm.js";
export * from "./index-of-largest.js";
export * from "./interpolate.js";
export * from "./line.js";
export * from "./mcmc/index.js";
export {
  differences,
  meanProducts,
  prefixSums,
  rescale,
  RunningMoments,
  standardise,
  sum,
} from "./moments.js";
export { laplaceNoise } from "./noise.js";
export {
  clipOutliers,
  countBelow,
  normalScores,
  ranks,
  selectInPlace,
  sortOrder,
} from "./order.js";
export * from "./serial-warning.js";
export * from "./special.js";
export * from "./drift.js";
