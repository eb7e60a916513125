import type { Panel, SegmentParameters, Warning } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import type { RegressionData } from "@breakline/solvers";

/** A segment's sparse fit, on the scale of the data as fitted. */
export interface SparseFit {
  /** A row for each response. */
  readonly coefficients: Matrix;
  readonly residualSquares: Float64Array;
  readonly rows: number;
}

/** One of the four models, as the regression y = Bx + noise that they all are. */
export interface LinearModel {
  readonly data: RegressionData;
  readonly rows: number;
  /** The rows of the series before the first response. */
  readonly offset: number;
  /** The number of coefficients, and at least 2. */
  readonly dimension: number;
  /** Each column is regressed on the others, and its noise may change too. */
  readonly isGraphical: boolean;
  /** Each response's noise variance, where it is known before any fit. */
  readonly noiseVariances?: Float64Array;
  readonly warnings: readonly Warning[];
  readonly describe: (fit: SparseFit) => SegmentParameters;
  readonly moved: (before: Matrix, after: Matrix) => string[];
  readonly panel: (fits: readonly SparseFit[]) => Panel;
}

export function countNonzero(values: Float64Array): number {
  let count = 0;
  for (const value of values) if (value !== 0) count++;
  return count;
}

/** Keeps the logarithm of an exact fit finite. */
export const LEAST_VARIANCE = 1e-12;

/** rows × Σ ln(mean squared residual), over the responses. */
export function logResidualTerm(residualSquares: ArrayLike<number>, rows: number): number {
  let total = 0;
  for (let i = 0; i < residualSquares.length; i++)
    total += rows * Math.log(Math.max(LEAST_VARIANCE, residualSquares[i] / rows));
  return total;
}
