import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/random-walk.js";
import type { Levels, SpikeSlab } from "../spike-slab/levels.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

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
  { priorProbability, spikeVariance, slabVariance }: SpikeSlab,
  backgroundVariance: number,
  fromZero = false,
): Scan {
  const list = [Float64Array, levels.weights.length] as const;
  const layout = { weights: list, sums: list, jumps: list, variances: list, logOdds: list };
  return kernel.run(layout, ({ estimateJumps, weighJumps }, buffers) => {
    buffers.weights.set(levels.weights);
    buffers.sums.set(levels.sums);
    const bytes = buffers.sums.byteLength;
    const [weights, sums] = [buffers.weights.byteOffset, buffers.sums.byteOffset];
    const [jumps, variances] = [buffers.jumps.byteOffset, buffers.variances.byteOffset];
    const firstPrecision = fromZero ? 1 / backgroundVariance : 0;
    estimateJumps(bytes, weights, sums, backgroundVariance, firstPrecision, jumps, variances);
    const priorLogOdds = Math.log(priorProbability / (1 - priorProbability));
    const logOdds = buffers.logOdds.byteOffset;
    weighJumps(bytes, jumps, variances, priorLogOdds, spikeVariance, slabVariance, logOdds);
    return {
      logOdds: buffers.logOdds.slice().fill(-Infinity, 0, 1),
      jumps: buffers.jumps.slice(),
      jumpVariances: buffers.variances.slice(),
    };
  });
}

const LOG_VARIANCES = { lowest: -16, highest: 2, coarseStep: 2 };

/** The variance of the random walk that best explains the data, on a grid in its logarithm. */
export function likeliestVariance(levels: Levels): number {
  const { lowest, highest, coarseStep } = LOG_VARIANCES;
  const list = [Float64Array, levels.weights.length] as const;
  const layout = { weights: list, sums: list, pair: [Float64Array, 2] } as const;
  return kernel.run(layout, ({ likelihoodPair }, { weights, sums, pair }) => {
    weights.set(levels.weights);
    sums.set(levels.sums);
    let [best, bestFit] = [lowest, -Infinity];
    function consider(...logVariances: [number, number]): void {
      pair.set(logVariances.map(Math.exp));
      likelihoodPair(sums.byteLength, weights.byteOffset, sums.byteOffset, pair.byteOffset);
      logVariances.forEach((log, i) => {
        if (log >= lowest && log <= highest && pair[i] > bestFit) [best, bestFit] = [log, pair[i]];
      });
    }
    for (let log = lowest; log < highest; log += 2 * coarseStep) consider(log, log + coarseStep);
    for (const step of [1, 0.5]) consider(best - step, best + step);
    return Math.exp(best);
  });
}
