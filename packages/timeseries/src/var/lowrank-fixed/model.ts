import { segmentBounds } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { sum } from "@breakline/core-stats/internal";
import type { Moments } from "@breakline/solvers";
import { FINAL_TOLERANCE, finishFits, SEARCH_TOLERANCE } from "../shared/lowrank/model.js";
import { holdOut, noisePenalties } from "../shared/lowrank/penalties.js";
import { momentsLess, solveShared, type SharedFit } from "../shared/lowrank/shared.js";
import { sumOfParts, type LowRank, type Penalties } from "../shared/lowrank/solve.js";
import { sparseModel, squaresOf } from "../shared/sparse/model.js";
import type { SegmentModel, VarProblem } from "../shared/problem.js";
import type { FixedOptions } from "./options.js";

const RANK_PENALTIES = [0.5, 0.7, 1, 1.4];
const RANK_TRIALS = 12;

export function penaltiesAt(problem: VarProblem, { bound, rankPenalty }: FixedOptions): Penalties {
  return noisePenalties(problem, {
    bound,
    rankPenalty: typeof rankPenalty === "number" ? rankPenalty : 1,
  });
}

/** The multiple of the usual penalty on L that predicts held-out rows of the segments best. */
export function tuneRankPenalty(
  problem: VarProblem,
  changePoints: readonly number[],
  options: FixedOptions,
): number {
  const splits = segmentBounds(changePoints, problem.data.rows).map((range) =>
    holdOut(problem, range),
  );
  const training = splits.map((split) => split.training);
  const errors = RANK_PENALTIES.map((rankPenalty) => {
    const fit = solveShared(
      problem,
      training,
      penaltiesAt(problem, { ...options, rankPenalty }),
      SEARCH_TOLERANCE,
    );
    return sum(
      finishFits(problem, training, fit).map(({ transition }, k) =>
        dot(problem.weights, squaresOf(splits[k].test, transition)),
      ),
    );
  });
  return RANK_PENALTIES[errors.lastIndexOf(Math.min(...errors))];
}

/** Searches the penalty until L has the rank asked for, or comes as close as it can. */
function solveAtRank(
  problem: VarProblem,
  segments: readonly Moments[],
  options: FixedOptions,
  rank: number,
): SharedFit {
  const solve = (rankPenalty: number): SharedFit =>
    solveShared(
      problem,
      segments,
      penaltiesAt(problem, { ...options, rankPenalty }),
      SEARCH_TOLERANCE,
    );
  let [low, high, tried] = [0, Infinity, rank === 0 ? Infinity : 1];
  let fit = solve(tried);
  let closest = fit;
  for (let round = 0; round < RANK_TRIALS && closest.rank !== rank; round++) {
    if (fit.rank > rank) low = tried;
    else high = tried;
    tried = high === Infinity ? 2 * low : (low + high) / 2;
    fit = solve(tried);
    if (Math.abs(fit.rank - rank) < Math.abs(closest.rank - rank)) closest = fit;
  }
  return closest;
}

/** Segments are compared under one given L; the reported fits estimate it again. */
export function fixedModel(
  problem: VarProblem,
  options: FixedOptions,
  frozen: () => LowRank,
): SegmentModel {
  const lasso = sparseModel(problem);
  let shared: LowRank | undefined;
  function solveFinal(segments: readonly Moments[]): SharedFit {
    if (options.rank === undefined)
      return solveShared(problem, segments, penaltiesAt(problem, options), FINAL_TOLERANCE);
    const fit = solveAtRank(problem, segments, options, options.rank);
    if (fit.rank !== options.rank)
      problem.context.warn(
        "rank",
        `No penalty gives a \`rank\` of ${options.rank}; the closest is ${fit.rank}.`,
      );
    return fit;
  }
  return {
    fit(moments, warm) {
      const { lowRank, rank } = (shared ??= frozen());
      const start = warm?.parts && { ...warm, transition: warm.parts.sparse };
      const fit = lasso.fit(rank > 0 ? momentsLess(moments, lowRank) : moments, start);
      const parts = { lowRank, rank, sparse: fit.transition };
      return { ...fit, parts, transition: sumOfParts(parts) };
    },
    estimate: (segments) =>
      (options.sharedLowRank ? [segments] : segments.map((moments) => [moments])).flatMap(
        (together) => finishFits(problem, together, solveFinal(together)),
      ),
  };
}
