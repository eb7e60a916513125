export type { RegressionData } from "./data.js";
export { solveLasso, type GramSource, type LassoFit } from "./lasso/lasso.js";
export type { LassoPenalty } from "./lasso/working-set.js";
export { leastSquares, type LeastSquaresFit } from "./least-squares/least-squares.js";
export { momentsOf, type Moments } from "./least-squares/moments.js";

export * from "./deprecated.js";
