import { normalQuantile } from "./distributions.js";

/** Scales a median absolute deviation to the standard deviation of a normal distribution. */
const NORMAL_MAD_FACTOR = 1.482602218505602;

/** Copies of up to this many values go here, since allocating one takes longer than filling it. */
const SCRATCH = /* @__PURE__ */ new Float64Array(2048);

function workingCopy(values: ArrayLike<number>): Float64Array {
  if (values.length > SCRATCH.length) return new Float64Array(values);
  SCRATCH.set(values);
  return SCRATCH.subarray(0, values.length);
}

/**
 * Moves the values of `[low, high)` that are under `pivot`, or else not over it, to the front, and
 * returns where they end. It swaps every value, which costs less than guessing a branch wrongly.
 */
function partition(
  values: Float64Array,
  low: number,
  high: number,
  pivot: number,
  withTies: boolean,
): number {
  let front = low;
  for (let i = low; i < high; i++) {
    const value = values[i];
    values[i] = values[front];
    values[front] = value;
    front += withTies ? 1 - +(value > pivot) : +(value < pivot);
  }
  return front;
}

/** Reorders `values` so that the one of that 0-based rank is in its place, and returns it. */
export function selectInPlace(values: Float64Array, rank: number): number {
  let low = 0;
  let high = values.length;
  for (let rounds = 0; high - low > 1; rounds++) {
    // Sorting what is left bounds the time on input that defeats the pivot.
    if (rounds > 64) return values.subarray(low, high).sort()[rank - low];
    const first = values[low];
    const middle = values[(low + high) >> 1];
    const last = values[high - 1];
    const pivot = Math.max(Math.min(first, middle), Math.min(Math.max(first, middle), last));
    let split = partition(values, low, high, pivot, false);
    if (split === low) {
      // The pivot is the least value, so those that are not over it equal it.
      split = partition(values, low, high, pivot, true);
      if (rank < split) break;
    }
    if (rank < split) high = split;
    else low = split;
  }
  return values[rank];
}

function quantileInPlace(values: Float64Array, probability: number): number {
  if (values.length === 0) return NaN;
  const position = probability * (values.length - 1);
  const rank = Math.floor(position);
  const below = selectInPlace(values, rank);
  if (rank === position) return below;
  let above = Infinity;
  for (let i = rank + 1; i < values.length; i++) if (values[i] < above) above = values[i];
  return below + (position - rank) * (above - below);
}

/**
 * Interpolates between order statistics, as R and NumPy do by default. NaN for no values.
 *
 * @example
 * quantile([1, 2, 3, 4], 0.25); // => 1.75
 */
export function quantile(values: ArrayLike<number>, probability: number): number {
  return quantileInPlace(workingCopy(values), probability);
}

/** Holds the values within `ranges` times the width of their middle 90% of it, unless that is 0. */
export function clipOutliers(values: Float64Array, ranges: number): Float64Array {
  const [low, high] = [quantile(values, 0.05), quantile(values, 0.95)];
  const reach = ranges * (high - low);
  if (reach === 0) return values;
  const clipped = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    clipped[i] = Math.min(high + reach, Math.max(low - reach, values[i]));
  }
  return clipped;
}

/**
 * The middle value, or the mean of the middle two. The values are left as they are.
 *
 * @example
 * median([4, 1, 3, 2]); // => 2.5
 */
export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/**
 * The median absolute deviation, scaled to estimate the sd of normal data.
 *
 * @example
 * mad([1, 2, 3]).toFixed(3); // => 1.483
 */
export function mad(values: ArrayLike<number>): number {
  const copy = workingCopy(values);
  const centre = quantileInPlace(copy, 0.5);
  for (let i = 0; i < copy.length; i++) copy[i] = Math.abs(copy[i] - centre);
  return NORMAL_MAD_FACTOR * quantileInPlace(copy, 0.5);
}

/** The indices that put the values in rising order; ties keep their order. */
export function sortOrder(values: ArrayLike<number>): Int32Array {
  const sorted = new Float64Array(values).sort();
  const placed = new Int32Array(values.length);
  const order = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const first = countBelow(sorted, values[i]);
    order[first + placed[first]++] = i;
  }
  return order;
}

/** How many of the sorted values are below `value`. */
export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Ranks from 1, with ties given their average. */
export function ranks(values: ArrayLike<number>): Float64Array {
  const order = sortOrder(values);
  const result = new Float64Array(values.length);
  for (let first = 0; first < order.length;) {
    let end = first + 1;
    while (end < order.length && values[order[end]] === values[order[first]]) end++;
    for (let i = first; i < end; i++) result[order[i]] = (first + 1 + end) / 2;
    first = end;
  }
  return result;
}

/** The normal quantiles of the values' ranks, which have light tails whatever the values' are. NaN stays. */
export function normalScores(values: Float64Array): Float64Array {
  const ranked = ranks(values.filter((value) => !Number.isNaN(value)));
  let next = 0;
  return values.map((value) =>
    Number.isNaN(value) ? NaN : normalQuantile((ranked[next++] - 0.5) / ranked.length),
  );
}
