import { option } from "@breakline/core";
import { median, riceNoise } from "@breakline/core-stats";
import { rescale, sumByCell, type Cells } from "@breakline/core-stats/internal";

/** Noisy readings of a level: each cell's weight (an inverse variance) and weighted sum. */
export interface Levels {
  readonly weights: Float64Array;
  readonly sums: Float64Array;
}

/** The prior of one increment of the level, with variances in units of the noise variance. */
export interface SpikeSlab {
  readonly priorProbability: number;
  readonly spikeVariance: number;
  readonly slabVariance: number;
}

/** The paper's settings for its series of 140 rows apply below this many cells. */
export const SHORT_SERIES = 200;

const VARIANCE_RANGE = { min: 1e-30, max: 1e30 };

export const spikeSlabOptions = {
  noise: option.number({
    description: "The standard deviation of the noise. By default it is estimated.",
    above: 0,
  }),
  priorProbability: option.number({
    description: "The prior probability of a change at each row. Raise it for more changes.",
    above: 0,
    below: 1,
  }),
  spikeVariance: option.number({
    description: "The variance of a step that is no change, over that of the noise.",
    ...VARIANCE_RANGE,
    advanced: true,
  }),
  slabVariance: option.number({
    description: "The variance of the size of a change, over that of the noise.",
    ...VARIANCE_RANGE,
    advanced: true,
  }),
  radius: option.integer({
    description: "Rows this close together count as one change. By default, 5.",
    min: 0,
    max: 10_000,
  }),
  bins: option.integer({
    description: "Pool the rows into this many equal bins of the time axis.",
    min: 2,
    advanced: true,
  }),
};

export const CITATION =
  'Cappello, Madrid Padilla and Palacios, "Scalable Bayesian change point detection with spike and slab priors"';

/**
 * From the spread within cells where most rows share one, else from the differences of rows. It is
 * not robust on purpose: outliers raise it, and so do not read as changes.
 */
export function cellNoise(values: Float64Array, { count, edges }: Cells): number {
  const rough = riceNoise(values);
  if (2 * count > values.length) return rough;
  let squares = 0;
  let degrees = 0;
  for (let cell = 0; cell < count; cell++) {
    const size = edges[cell + 1] - edges[cell];
    if (size < 2) continue;
    let sum = 0;
    for (let row = edges[cell]; row < edges[cell + 1]; row++) {
      const deviation = (values[row] - values[edges[cell]]) / rough;
      sum += deviation;
      squares += deviation * deviation;
    }
    squares -= (sum * sum) / size;
    degrees += size - 1;
  }
  return squares > 0 ? rough * Math.sqrt(squares / degrees) : rough;
}

/** The values in units of the noise, about their median unless another centre is given. */
export function toNoiseUnits(
  values: Float64Array,
  noise: number,
  centre = median(values),
): { scaled: Float64Array; centre: number; noise: number } {
  let reach = 0;
  for (let row = 0; row < values.length; row++) {
    reach = Math.max(reach, Math.abs(values[row] - values[0]));
  }
  // A smaller noise would be lost in the rounding of the values.
  const floored = Math.max(noise, 1e-12 * reach);
  return { scaled: rescale(values, centre, floored), centre, noise: floored };
}

export function toLevels(scaled: Float64Array, cells: Cells): Levels {
  const weights = new Float64Array(cells.count);
  for (let i = 0; i < cells.count; i++) weights[i] = cells.edges[i + 1] - cells.edges[i];
  return { weights, sums: sumByCell(scaled, cells) };
}
