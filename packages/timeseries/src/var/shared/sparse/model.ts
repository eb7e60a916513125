import type { Matrix } from "@breakline/core-linalg";
import { cholesky, dot, logDeterminant, rowOf, zeros } from "@breakline/core-linalg/internal";
import { sum } from "@breakline/core-stats/internal";
import type { Moments } from "@breakline/solvers";
import { refitSupport, residualScatter, residualSquares } from "@breakline/solvers/internal";
import { supportOf } from "@breakline/solvers/internal";
import { diagonalOf, logPredictors } from "../../../shared/noise.js";
import type { SegmentFit, SegmentModel, VarProblem } from "../problem.js";
import { lassoShrinker, paperWeight, type Shrinker } from "./shrink.js";

/** The path of the reported fits starts at this factor, and is left once it has stopped gaining. */
const PATH = { first: 4, ratio: 0.8, steps: 40, patience: 3 };

export function copyOf(matrix: Matrix): Matrix {
  return { ...matrix, data: matrix.data.slice() };
}

export function squaresOf(moments: Moments, coefficients: Matrix): number[] {
  return Array.from({ length: coefficients.rows }, (_, i) =>
    residualSquares(moments, i, rowOf(coefficients, i)),
  );
}

/** Least squares on each row's support, in place. A support of over half the rows would only fit noise. */
export function relax(moments: Moments, coefficients: Matrix): Matrix {
  for (let i = 0; i < coefficients.rows; i++) {
    const row = rowOf(coefficients, i);
    const support = supportOf(row);
    if (support.length === 1) {
      const [j] = support;
      row[j] = moments.cross.data[i * row.length + j] / moments.gram.data[j * row.length + j];
    } else if (support.length > 0 && 2 * support.length <= moments.rows)
      refitSupport(moments, i, row);
  }
  return coefficients;
}

/** ln det of the residual covariance, or of its diagonal where the rows are too few for more. */
export function logResidualVolume(scatter: Matrix, rows: number): number {
  const factor = rows >= 2 * scatter.rows ? cholesky(scatter, undefined, 1e-10) : undefined;
  const floored = (squares: number): number => Math.log(Math.max(1e-10 * rows, squares));
  return (
    (factor ? logDeterminant(factor) : sum(diagonalOf(scatter).map(floored))) -
    scatter.rows * Math.log(rows)
  );
}

/** The fits along a path of penalties that have the least BIC together. */
function tuneByBic(
  problem: VarProblem,
  shrink: Shrinker,
  segments: readonly Moments[],
): SegmentFit[] {
  const { data, options, context } = problem;
  const isPaper = options.preset === "paper";
  // Among many predictors, plain BIC admits a steady share of the useless ones.
  const extraPrice = isPaper ? 0 : logPredictors(data.covariates.length);
  const shrunk = segments.map(({ cross }) => zeros(cross.rows, cross.columns));
  let best = { fits: [] as SegmentFit[], criterion: Infinity };
  for (let step = 0, stale = 0; step < PATH.steps && stale < PATH.patience; step++) {
    context.progress(0);
    const factor = PATH.first * PATH.ratio ** step;
    const fits = segments.map((moments, k) => {
      const converged = shrink(moments, factor, shrunk[k]);
      const transition =
        options.debias && !isPaper ? relax(moments, copyOf(shrunk[k])) : copyOf(shrunk[k]);
      const volume = logResidualVolume(residualScatter(moments, transition), moments.rows);
      const size = supportOf(transition.data).length;
      return {
        transition,
        converged,
        cost: moments.rows * volume + size * (Math.log(moments.rows) + extraPrice),
      };
    });
    const criterion = sum(fits.map(({ cost }, k) => (isPaper ? cost / segments[k].rows : cost)));
    if (criterion < best.criterion) [best, stale] = [{ fits, criterion }, 0];
    else if (factor < 1 && criterion > best.criterion) stale++;
  }
  return best.fits;
}

export interface SparseSettings {
  readonly shrink?: Shrinker;
  /** Whether a cost is that of the lasso's own residuals, without a refit or a price for coefficients. */
  readonly plain?: boolean;
  readonly sharedSparsity?: boolean;
}

/** A lasso for each column. Costs come from a refit, or each new segment would pay for the shrinkage again. */
export function sparseModel(problem: VarProblem, settings: SparseSettings = {}): SegmentModel {
  const { shrink = lassoShrinker(problem), plain = false, sharedSparsity = true } = settings;
  const isPaper = problem.options.preset === "paper";
  const price = logPredictors(problem.data.covariates.length);
  function complexity({ data }: Matrix): number {
    if (isPaper) return paperWeight(problem) * sum(data.map(Math.abs));
    return plain ? 0 : price * supportOf(data).length;
  }
  return {
    fit(moments, warm) {
      const transition = warm
        ? copyOf(warm.transition)
        : zeros(moments.cross.rows, moments.cross.columns);
      // Beside the mean square, the published weight zeroes every fit to the paper's own examples.
      const converged = shrink(moments, isPaper ? 1 / moments.rows : 1, transition);
      if (!plain && !isPaper) relax(moments, transition);
      return {
        transition,
        converged,
        cost: dot(problem.weights, squaresOf(moments, transition)) + complexity(transition),
      };
    },
    estimate: (segments) =>
      (sharedSparsity ? [segments] : segments.map((moments) => [moments])).flatMap((together) =>
        tuneByBic(problem, shrink, together),
      ),
  };
}
