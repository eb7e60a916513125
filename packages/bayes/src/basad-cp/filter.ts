// The level is a random walk seen through noise of variance 1. Two Kalman filters, one from each
// end, give what all the data says about any one increment, in place of an n by n solve.
import type { Levels, SpikeSlab } from "../spike-slab/levels.js";

/** What the cells from each one on say about its level: a precision, and that times the mean. */
export interface Lookahead {
  readonly precisions: Float64Array;
  readonly scaledMeans: Float64Array;
}

/** It has a last entry of zeros, for the nothing that follows the last cell. */
export function createLookahead(cells: number): Lookahead {
  return { precisions: new Float64Array(cells + 1), scaledMeans: new Float64Array(cells + 1) };
}

/**
 * Fills the cells `[start, end)` from the entry at `end`. The increment into `end` has the variance
 * `lastVariance`, and all before it have `variance`.
 */
export function filterBackward(
  { weights, sums }: Levels,
  { precisions, scaledMeans }: Lookahead,
  start: number,
  end: number,
  variance: number,
  lastVariance: number,
): void {
  let precision = precisions[end];
  let scaledMean = scaledMeans[end];
  for (let cell = end - 1, step = lastVariance; cell >= start; cell--, step = variance) {
    const kept = 1 / (1 + step * precision);
    precisions[cell] = precision = kept * precision + weights[cell];
    scaledMeans[cell] = scaledMean = kept * scaledMean + sums[cell];
  }
}

/** The mean and variance of the level, given the cells absorbed so far. */
export class ForwardFilter {
  // Starting as fractions lets the engine keep these fields as doubles.
  mean = 0.5;
  variance = 0.5;
  /** After `estimateJump`: the estimate of the increment under a flat prior, and its variance. */
  jump = 0.5;
  jumpVariance = 0.5;
  private readonly levels: Levels;

  constructor(levels: Levels) {
    this.levels = levels;
    this.restart();
  }

  /** Absorbs cell 0 under a flat prior. */
  restart(): void {
    this.variance = 1 / this.levels.weights[0];
    this.mean = this.variance * this.levels.sums[0];
  }

  absorb(cell: number, stepVariance: number): void {
    const weight = this.levels.weights[cell];
    const predicted = this.variance + stepVariance;
    this.variance = predicted / (1 + weight * predicted);
    this.mean += this.variance * (this.levels.sums[cell] - weight * this.mean);
  }

  /** For the next cell to be absorbed. */
  estimateJump(cell: number, { precisions, scaledMeans }: Lookahead): void {
    const ahead = 1 / precisions[cell];
    this.jump = scaledMeans[cell] * ahead - this.mean;
    this.jumpVariance = this.variance + ahead;
  }

  /** The log of the Bayes factor of the slab against the spike, for the estimated jump. */
  logBayesFactor({ spikeVariance, slabVariance }: SpikeSlab): number {
    const spike = this.jumpVariance + spikeVariance;
    const ratio = spike / (this.jumpVariance + slabVariance);
    return 0.5 * (Math.log(ratio) + (this.jump * this.jump * (1 - ratio)) / spike);
  }

  /** The same factor itself, without a logarithm; it may be Infinity. */
  bayesFactor({ spikeVariance, slabVariance }: SpikeSlab): number {
    const spike = this.jumpVariance + spikeVariance;
    const ratio = spike / (this.jumpVariance + slabVariance);
    return Math.sqrt(ratio) * Math.exp((0.5 * this.jump * this.jump * (1 - ratio)) / spike);
  }
}

/**
 * The log-likelihood, up to a constant, of increments with the given variance, or with
 * `slabVariance` into the rising cells of `changes`.
 */
export function logLikelihood(
  levels: Levels,
  variance: number,
  changes: readonly number[] = [],
  slabVariance = variance,
): number {
  const { weights, sums } = levels;
  const filter = new ForwardFilter(levels);
  let total = 0;
  let determinant = 1;
  for (let cell = 1, next = 0; cell < weights.length; cell++) {
    const isChange = next < changes.length && changes[next] === cell;
    if (isChange) next++;
    const step = isChange ? slabVariance : variance;
    const weight = weights[cell];
    if (weight > 0) {
      const inflation = 1 + weight * (filter.variance + step);
      const surprise = sums[cell] - weight * filter.mean;
      total += (surprise * surprise) / (weight * inflation);
      determinant *= inflation;
    }
    // One logarithm serves many cells.
    if (determinant > 1e200) {
      total += Math.log(determinant);
      determinant = 1;
    }
    filter.absorb(cell, step);
  }
  return -0.5 * (total + Math.log(determinant));
}
