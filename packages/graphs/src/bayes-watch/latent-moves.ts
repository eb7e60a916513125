// Imputed values favour the parameters and the changes that they were drawn under. These moves
// carry them along.
import { invertCholesky, rowRange } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { acceptMove, logNormalTail, sum } from "@breakline/core-stats/internal";
import { LOG_TWO_PI } from "../shared/g-wishart.js";
import type { Gaussian, Moments } from "./gaussian.js";
import { logLengthPrior, type WatchModel, type WatchState } from "./model.js";
import type { Collapsed, Regime } from "./regime.js";

/** The moments after latent j is replaced by factor × itself + offset. */
function stretched(
  moments: Moments,
  size: number,
  j: number,
  factor: number,
  offset: number,
): Moments {
  const result = moments.slice();
  const last = size - 1;
  for (let k = 0; k < size; k++)
    result[j * size + k] = factor * result[j * size + k] + offset * result[last * size + k];
  for (let k = 0; k < size; k++)
    result[k * size + j] = factor * result[k * size + j] + offset * result[k * size + last];
  return result;
}

/** Scales each binary latent about its cutoff, which the observed levels do not notice. */
export function stretchBinaries(
  { model, state, score, random }: Collapsed,
  { start, end, moments }: Regime,
): void {
  const { columns, data } = state.table;
  model.latents.forEach(({ cutoff }, j) => {
    if (cutoff === undefined) return;
    const logFactor = random.normal() / Math.sqrt(state.prior.degrees);
    const factor = Math.exp(logFactor);
    const offset = cutoff * (1 - factor);
    const proposed = moments.map((each) => stretched(each, columns, j, factor, offset));
    const gain = sum(proposed.map(score)) - sum(moments.map(score));
    if (!acceptMove(gain + (end - start) * logFactor, random)) return;
    moments.splice(0, moments.length, ...proposed);
    for (let row = start; row < end; row++)
      data[row * columns + j] = factor * data[row * columns + j] + offset;
  });
}

/** Gives how far latent j lies past a bound on average, above it for sign 1 and below it for −1. */
function excessOf({ mean, factor }: Gaussian): (j: number, bound: number, sign: number) => number {
  const { data } = invertCholesky(factor);
  return (j, bound, sign) => {
    const sd = Math.sqrt(data[j * (mean.length + 1)]);
    const score = (sign * (bound - mean[j])) / sd;
    return sd * (Math.exp(-0.5 * (score * score + LOG_TWO_PI) - logNormalTail(score)) - score);
  };
}

/**
 * Maps the unknown latents of rows that start at `firstRow` from one Gaussian to another: free ones
 * are shifted, and those past a bound are scaled about it. Returns the log Jacobian.
 */
function carry(
  { latents }: WatchModel,
  values: Float64Array,
  firstRow: number,
  from: Gaussian,
  to: Gaussian,
): number {
  const columns = latents.length + 1;
  const [before, after] = [from, to].map(excessOf);
  let logJacobian = 0;
  latents.forEach(({ range }, j) => {
    // A latent has at most one bound that is open on each side.
    const logFactors: number[] = [];
    for (let at = j, row = firstRow; range && at < values.length; at += columns, row++) {
      const [isOpenBelow, isOpenAbove] = [
        range.low[row] === -Infinity,
        range.high[row] === Infinity,
      ];
      if (isOpenBelow && isOpenAbove) values[at] += to.mean[j] - from.mean[j];
      if (isOpenBelow === isOpenAbove) continue;
      const [bound, sign] = isOpenAbove ? [range.low[row], 1] : [range.high[row], -1];
      const logFactor = (logFactors[sign + 1] ??= Math.log(
        after(j, bound, sign) / before(j, bound, sign),
      ));
      values[at] = bound + (values[at] - bound) * Math.exp(logFactor);
      logJacobian += logFactor;
    }
  });
  return logJacobian;
}

/** Moves change number `at` by one batch, with each regime's one Gaussian held fixed. */
export function shiftChange(
  model: WatchModel,
  state: WatchState,
  at: number,
  sides: readonly Gaussian[],
  random: Random,
): void {
  const { count, edges } = model.batches;
  const { changes, table, lengths } = state;
  const [start, end] = [changes[at - 1] ?? 0, changes[at + 1] ?? count];
  const isLater = random.uniform() < 0.5;
  const moved = changes[at] + (isLater ? 1 : -1);
  if (moved === start || moved === end) return;
  const batch = Math.min(moved, changes[at]);
  const [from, to] = isLater ? sides.toReversed() : sides;
  const { data } = rowRange(table, edges[batch], edges[batch + 1]);
  const carried = data.slice();
  const logPrior = (change: number): number =>
    logLengthPrior(lengths, change - start, false) +
    logLengthPrior(lengths, end - change, end === count);
  let logRatio =
    carry(model, carried, edges[batch], from, to) + logPrior(moved) - logPrior(changes[at]);
  for (let cell = 0; cell < data.length; cell += table.columns)
    logRatio += to.logDensity(carried, cell) - from.logDensity(data, cell);
  if (!acceptMove(logRatio, random)) return;
  data.set(carried);
  state.changes = changes.with(at, moved);
}
