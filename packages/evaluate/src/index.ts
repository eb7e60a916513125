export type { ChangePoints, Truth } from "./metrics/change-points.js";
export { hausdorff } from "./metrics/hausdorff.js";
export { adjustedRandIndex, covering, randIndex } from "./metrics/partitions.js";
export { precisionRecall } from "./metrics/precision-recall.js";
export type { MatchOptions, PrecisionRecall } from "./metrics/precision-recall.js";
export { score, type Scores } from "./metrics/score.js";
export { drawSeries, type RowDraw } from "./simulate/draw-series.js";
export { evenChanges, randomChanges } from "./simulate/locations.js";
export {
  arNoise,
  equicorrelatedCovariance,
  multivariateNormal,
  toeplitzCovariance,
} from "./simulate/noise.js";
export { scenarios, type Scenario } from "./simulate/scenarios.js";
export { piecewiseConstant, piecewiseLinear } from "./simulate/signals.js";
export { simulate, type Simulation } from "./simulate/simulate.js";

export * from "./deprecated.js";
