import { residualsOf, type RangeLasso } from "@breakline/solvers";
import type { Design } from "../design/design.js";
import type { BreakRule } from "../design/order.js";

/** A penalised fit of any segment. Losses are -2 log-likelihood, without the lasso's own term. */
export interface SparseModel {
  readonly rows: number;
  readonly size: number;
  /** Fits from and into `coefficients`, and returns the loss. `precise` is for what is reported. */
  readonly fit: (
    start: number,
    end: number,
    coefficients: Float64Array,
    precise?: boolean,
  ) => number;
  /** The loss of each row of `[start, end)` under fixed coefficients, up to terms in the response alone. */
  readonly rowLosses: (coefficients: Float64Array, start: number, end: number) => Float64Array;
}

/** The sum, over segments, of the loss and the price is minimised. */
export interface SparseProblem {
  readonly model: SparseModel;
  readonly minSize: number;
  readonly price: (length: number) => number;
  readonly canBreak: BreakRule;
  readonly progress: (fraction: number) => void;
}

export interface Partition {
  readonly changePoints: readonly number[];
  /** With the prices. */
  readonly total: number;
}

/** The loss and price of one segment. */
export function segmentTotal(
  { model, price }: SparseProblem,
  start: number,
  end: number,
  coefficients: Float64Array,
): number {
  return model.fit(start, end, coefficients) + price(end - start);
}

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
