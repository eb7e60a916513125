import { dot } from "@breakline/core-linalg";
import { supportOf, type Moments } from "@breakline/solvers";
import { logPredictors } from "../model/noise.js";
import { squaresOf } from "../sparse/model.js";
import type { SegmentFit, SegmentModel, VarProblem } from "../var/problem.js";
import { undoShrinkage, type SharedFit } from "./shared.js";
import { solveParts, sumOfParts, type Penalties, type Solution } from "./solve.js";

export const SEARCH_TOLERANCE = 5e-4;
export const FINAL_TOLERANCE = 1e-6;
/** An iteration takes time cubic in the predictors, and a search makes thousands. */
export const MOST_LOW_RANK_PREDICTORS = 200;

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
    estimate: (segments) =>
      segments.flatMap((moments) => {
        problem.context.progress(0);
        const { parts, converged } = solveParts(moments, penalties, { tolerance: FINAL_TOLERANCE });
        return finishFits(problem, [moments], { ...parts, sparse: [parts.sparse], converged });
      }),
  };
}
