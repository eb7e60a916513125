import { createLookahead, filterBackward, ForwardFilter } from "./filter.js";
import type { Levels, SpikeSlab } from "./levels.js";

/** One test for each cell: a spike or a slab there, and a random walk everywhere else. */
export interface Scan {
  readonly logOdds: Float64Array;
  /** The estimate of each increment under a flat prior, and its variance. */
  readonly jumps: Float64Array;
  readonly jumpVariances: Float64Array;
}

/** With `fromZero`, the walk starts at 0 before the first cell, as in the paper. */
export function scanCells(
  levels: Levels,
  prior: SpikeSlab,
  backgroundVariance: number,
  fromZero = false,
): Scan {
  const count = levels.weights.length;
  const lookahead = createLookahead(count);
  filterBackward(levels, lookahead, 0, count, backgroundVariance, backgroundVariance);
  const filter = new ForwardFilter(levels);
  if (fromZero) filter.restart(backgroundVariance);
  const priorLogOdds = Math.log(prior.priorProbability / (1 - prior.priorProbability));
  const logOdds = new Float64Array(count).fill(-Infinity, 0, 1);
  // Each entry of the lookahead is read once, so its place can take the result.
  const jumps = lookahead.scaledMeans.subarray(0, count).fill(0, 0, 1);
  const jumpVariances = lookahead.precisions.subarray(0, count).fill(0, 0, 1);
  for (let cell = 1; cell < count; cell++) {
    filter.estimateJump(cell, lookahead);
    logOdds[cell] = priorLogOdds + filter.logBayesFactor(prior);
    jumps[cell] = filter.jump;
    jumpVariances[cell] = filter.jumpVariance;
    filter.absorb(cell, backgroundVariance);
  }
  return { logOdds, jumps, jumpVariances };
}
