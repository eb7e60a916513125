// One low-rank part under the sparse parts of one or more segments.
import { multiply, transpose, type Matrix } from "@breakline/core-linalg";
import { multiplyTransposed, rowOf, rowRange } from "@breakline/core-linalg/internal";
import { singularValues, zeros } from "@breakline/core-linalg/internal";
import { solveLasso, type Moments } from "@breakline/solvers";
import { addMoments, factorGram, residualScatter, solveGram } from "@breakline/solvers/internal";
import { copyOf, relax, sparseModel } from "../sparse/model.js";
import type { VarProblem } from "../problem.js";
import { solveLowRank, type LowRank, type Penalties } from "./solve.js";

const MOST_ROUNDS = 200;
const MOST_REFITS = 20;
const REFIT_TOLERANCE = 1e-4;

export interface SharedFit extends LowRank {
  readonly sparse: readonly Matrix[];
  readonly converged: boolean;
}

/** Σ(y − Φx)xᵀ. */
export function crossLess({ gram, cross }: Moments, transition: Matrix): Matrix {
  const left = multiplyTransposed(transition, gram);
  for (let cell = 0; cell < left.data.length; cell++)
    left.data[cell] = cross.data[cell] - left.data[cell];
  return left;
}

/** The moments with y − Φx as the response. The predictors stay the lags of y itself. */
export function momentsLess(moments: Moments, transition: Matrix): Moments {
  return {
    ...moments,
    cross: crossLess(moments, transition),
    squares: residualScatter(moments, transition),
  };
}

/** All segments together, with what their sparse parts leave as `cross`. */
function pooledLess(
  segments: readonly Moments[],
  sparse: readonly Matrix[],
): Omit<Moments, "squares"> {
  return segments
    .map((moments, k) => ({ ...moments, cross: crossLess(moments, sparse[k]) }))
    .reduce((total, each) => addMoments(total, each));
}

export function largestMove(before: Matrix, after: Matrix): number {
  return before.data.reduce(
    (most, value, cell) => Math.max(most, Math.abs(value - after.data[cell])),
    0,
  );
}

/** Alternates the lassos with the pooled low-rank step. Lassos go first, or L would absorb lasting single effects. */
export function solveShared(
  { context }: VarProblem,
  segments: readonly Moments[],
  penalties: Penalties,
  tolerance: number,
): SharedFit {
  const { rows, columns } = segments[0].cross;
  const weights = segments.map((moments) => ({ rows, columns, data: penalties.sparse(moments) }));
  const sparse = segments.map(() => zeros(rows, columns));
  let shared: LowRank = { lowRank: zeros(rows, columns), rank: 0 };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    context.progress(0);
    const { lowRank } = shared;
    segments.forEach((moments, k) => {
      const left = crossLess(moments, lowRank);
      for (let i = 0; i < rows; i++)
        solveLasso(moments.gram, rowOf(left, i), rowOf(weights[k], i), rowOf(sparse[k], i));
    });
    shared = solveLowRank(pooledLess(segments, sparse), penalties, tolerance, lowRank);
    if (largestMove(lowRank, shared.lowRank) <= tolerance)
      return { ...shared, sparse, converged: true };
  }
  return { ...shared, sparse, converged: false };
}

/** Least squares for M in L = U·M·Vᵀ. The singular vectors are given as rows. */
function refitCore({ gram, cross }: Omit<Moments, "squares">, left: Matrix, right: Matrix): Matrix {
  const factored = factorGram(multiplyTransposed(multiplyTransposed(right, gram), right));
  const targets = multiplyTransposed(multiply(left, cross), right);
  const core = zeros(left.rows, right.rows);
  for (let l = 0; l < core.rows; l++) solveGram(factored, rowOf(targets, l), rowOf(core, l));
  return multiply(transpose(left), multiply(core, right));
}

/** Keeps the singular vectors of L, chooses each support by BIC, and fits the rest by least squares. */
export function undoShrinkage(
  problem: VarProblem,
  segments: readonly Moments[],
  fit: SharedFit,
): SharedFit {
  const lasso = sparseModel(problem, { sharedSparsity: false });
  const select = (lowRank: Matrix): Matrix[] =>
    lasso
      .estimate(segments.map((moments) => momentsLess(moments, lowRank)))
      .map(({ transition }) => transition);
  if (fit.rank === 0) return { ...fit, sparse: select(fit.lowRank) };

  const { left, right } = singularValues(fit.lowRank);
  const [lefts, rights] = [left, right].map((vectors) => rowRange(transpose(vectors), 0, fit.rank));
  function alternate(start: Matrix, sparse: readonly Matrix[]): Matrix {
    let lowRank = start;
    for (let round = 0, moved = Infinity; round < MOST_REFITS && moved > REFIT_TOLERANCE; round++) {
      const previous = lowRank;
      segments.forEach((moments, k) =>
        relax({ ...moments, cross: crossLess(moments, previous) }, sparse[k]),
      );
      lowRank = refitCore(pooledLess(segments, sparse), lefts, rights);
      moved = largestMove(previous, lowRank);
    }
    return lowRank;
  }
  const unshrunk = alternate(fit.lowRank, fit.sparse.map(copyOf));
  const sparse = select(unshrunk);
  return { ...fit, lowRank: alternate(unshrunk, sparse), sparse };
}
