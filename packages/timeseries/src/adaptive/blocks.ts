import { selectInPlace } from "@breakline/core-stats/internal";
import { OVERLAP } from "./state.js";

/**
 * The mean of the middle half: spikes cannot move it, and it is nearly as exact as the mean.
 * It reorders `values`.
 */
export function midmean(values: Float64Array): number {
  const count = values.length;
  const cut = count >> 2;
  const low = selectInPlace(values, cut);
  const high = selectInPlace(values, count - cut - 1);
  let sum = 0;
  for (let i = 0; i < count; i++)
    sum += values[i] < low ? low : values[i] > high ? high : values[i];
  return (sum - cut * (low + high)) / (count - 2 * cut);
}

/**
 * The level at `at`, less the mean level of up to `reference` whole blocks before it. `clear` rows
 * lie between the last change and its end, and no block may reach across that. NaN if none fits.
 */
export function contrastAt(
  levels: ArrayLike<number>,
  at: number,
  length: number,
  reference: number,
  clear: number,
): number {
  const blocks = Math.min(reference, Math.floor(at / OVERLAP), Math.floor(clear / length) - 1);
  if (blocks < Math.min(2, reference)) return NaN;
  let sum = 0;
  for (let back = 1; back <= blocks; back++) sum += levels[at - back * OVERLAP];
  // Fewer blocks are less exact, so their contrast is scaled down to the same noise.
  return (levels[at] - sum / blocks) * Math.sqrt((1 + 1 / reference) / (1 + 1 / blocks));
}

/** The sd that independent normal noise would have, given the moves between rows. */
export function roughnessOf(values: Float64Array): number {
  const moves = new Float64Array(values.length - 1);
  for (let i = 0; i < moves.length; i++) moves[i] = Math.abs(values[i + 1] - values[i]);
  return selectInPlace(moves, Math.floor(0.7 * moves.length)) / 1.4657;
}

/** The sd of the contrast of independent noise with an sd of 1; a midmean's variance is 1.2 / n. */
export function whiteSpread(length: number, reference: number): number {
  return Math.sqrt((1.2 * (1 + 1 / reference)) / length);
}
