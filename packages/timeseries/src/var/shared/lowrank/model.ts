import { dot } from "@breakline/core-linalg/internal";
import type { Moments } from "@breakline/solvers";
import { supportOf } from "@breakline/solvers/internal";
import { logPredictors } from "../../../shared/noise.js";
import { squaresOf } from "../sparse/model.js";
import type { SegmentFit, SegmentModel, VarProblem } from "../problem.js";
import { HELD_OUT_SPACING, holdOut } from "./penalties.js";
import { undoShrinkage, type SharedFit } from "./shared.js";
import { solveParts, sumOfParts, type Penalties, type Solution } from "./solve.js";

export const SEARCH_TOLERANCE = 5e-4;
export const FINAL_TOLERANCE = 1e-6;
/** An iteration takes time cubic in the predictors, and a search makes thousands. */
export const MOST_LOW_RANK_PREDICTORS = 200;
const SHRINKAGES = [0.8, 0.65, 0.5];

function weightedSquares(
  { weights }: VarProblem,
  { cross, squares }: Moments,
  { transition, slopes }: Solution,
): number {
  let cost = 0;
  for (let i = 0; i < weights.length; i++) {
    let residual = squares.data[i * squares.columns + i];
    for (let cell = i * cross.columns; cell < (i + 1) * cross.columns; cell++) {
      residual += transition.data[cell] * (slopes[cell] - cross.data[cell]);
    }
    cost += weights[i] * Math.max(0, residual);
  }
  return cost;
}

const undoesShrinkage = ({ options }: VarProblem): boolean =>
  options.debias && options.preset !== "paper";

/** The fits to report, from the penalised one. */
export function finishFits(
  problem: VarProblem,
  segments: readonly Moments[],
  penalised: SharedFit,
): SegmentFit[] {
  const { lowRank, rank, sparse, converged } = undoesShrinkage(problem)
    ? undoShrinkage(problem, segments, penalised)
    : penalised;
  return segments.map((moments, k) => {
    const parts = { lowRank, rank, sparse: sparse[k] };
    const transition = sumOfParts(parts);
    return {
      transition,
      parts,
      converged,
      cost: dot(problem.weights, squaresOf(moments, transition)),
    };
  });
}

/** With a `factor`, the penalised fit at that multiple of the lasso's penalty; otherwise the refit. */
function reportedFit(
  problem: VarProblem,
  penalties: Penalties,
  moments: Moments,
  tolerance: number,
  factor?: number,
): SegmentFit {
  problem.context.progress(0);
  const sparse: Penalties["sparse"] = (each) =>
    penalties.sparse(each).map((weight) => weight * (factor ?? 1));
  const { parts, transition, converged } = solveParts(
    moments,
    { ...penalties, sparse },
    { tolerance },
  );
  if (factor === undefined)
    return finishFits(problem, [moments], { ...parts, sparse: [parts.sparse], converged })[0];
  const cost = dot(problem.weights, squaresOf(moments, transition));
  return { transition, parts, converged, cost };
}

/**
 * In a short segment, weak effects are selected mostly by luck, and refitting them can do worse than
 * a matrix of zeros. Held-out rows say whether to keep them shrunk.
 */
function bestShrinkage(
  problem: VarProblem,
  penalties: Penalties,
  range: readonly [number, number],
): number | undefined {
  // A fifth of so few rows is too little to judge by, so each fifth takes its turn.
  const folds = Array.from({ length: HELD_OUT_SPACING }, (_, first) =>
    holdOut(problem, range, first),
  );
  const factors = [undefined, ...SHRINKAGES];
  const errors = factors.map((factor) =>
    folds.reduce((total, { training, test }) => {
      const { transition } = reportedFit(problem, penalties, training, SEARCH_TOLERANCE, factor);
      return total + dot(problem.weights, squaresOf(test, transition));
    }, 0),
  );
  return factors[errors.indexOf(Math.min(...errors))];
}

export interface LowRankSettings {
  readonly tolerance?: number;
  /** Whether a cost is that of the penalised fit's own residuals, without a refit or a price for its size. */
  readonly plain?: boolean;
}

/**
 * Each segment has a low-rank and a sparse part of its own. Costs come from a refit, or each new
 * segment would pay for the shrinkage again, which hides a change in the factors.
 */
export function lowRankModel(
  problem: VarProblem,
  penalties: Penalties,
  settings: LowRankSettings = {},
): SegmentModel {
  const { tolerance = SEARCH_TOLERANCE, plain = !undoesShrinkage(problem) } = settings;
  const { covariates, responses } = problem.data;
  // An effect and a factor each cost about half of what noise gains from one that is just selected.
  const [effectPrice, factorPrice] = [
    logPredictors(covariates.length),
    covariates.length + responses.length,
  ];
  return {
    fit(moments, warm) {
      const solution = solveParts(moments, penalties, {
        tolerance,
        warm: warm?.parts,
        refit: !plain,
      });
      const { transition, parts, converged } = solution;
      const size = plain
        ? 0
        : effectPrice * supportOf(parts.sparse.data).length + factorPrice * parts.rank;
      return {
        transition,
        parts,
        converged,
        cost: weightedSquares(problem, moments, solution) + size,
      };
    },
    estimate: (segments, ranges) =>
      segments.map((moments, k) => {
        const isShort = moments.rows < 2 * covariates.length && undoesShrinkage(problem);
        const factor = isShort && ranges ? bestShrinkage(problem, penalties, ranges[k]) : undefined;
        return reportedFit(problem, penalties, moments, FINAL_TOLERANCE, factor);
      }),
  };
}
