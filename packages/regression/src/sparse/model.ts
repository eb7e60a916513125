import { residualsOf, type RangeLasso, type SparseModel } from "@breakline/solvers/internal";
import type { Design } from "../design/design.js";

/** One penalty for all covariates, and none for the intercept. */
export function lassoPenalties(
  design: Pick<Design, "covariates" | "hasIntercept">,
  penalty: number,
  out = new Float64Array(design.covariates.length),
): Float64Array {
  return out.fill(penalty, +design.hasIntercept);
}

export interface LeastSquaresLassoParts {
  readonly design: Pick<Design, "covariates" | "hasIntercept">;
  readonly response: Float64Array;
  readonly ranges: RangeLasso;
  readonly noise: number;
  /** Beside half the residual sum of squares, for a segment of this many rows. */
  readonly penaltyFor: (rows: number) => number;
}

export function leastSquaresLasso({
  design,
  response,
  ranges,
  noise,
  penaltyFor,
}: LeastSquaresLassoParts): SparseModel {
  const data = { covariates: design.covariates, responses: [response] };
  const penalties = new Float64Array(design.covariates.length);
  return {
    rows: response.length,
    size: penalties.length,
    fit(start, end, coefficients, precise) {
      lassoPenalties(design, penaltyFor(end - start), penalties);
      const tolerance = (precise ? 1e-10 : 1e-6) * Math.min(1, Math.max(noise, 1e-4));
      return ranges.fit(start, end, penalties, coefficients, tolerance) / noise ** 2;
    },
    rowLosses: (coefficients, start, end) =>
      residualsOf(data, 0, coefficients, start, end).map((residual) => (residual / noise) ** 2),
  };
}
