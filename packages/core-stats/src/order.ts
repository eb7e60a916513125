import { normalQuantile } from "./distributions.js";

/** Scales a median absolute deviation to the standard deviation of a normal distribution. */
const NORMAL_MAD_FACTOR = 1.482602218505602;

/** Reorders `values` so that the one of that 0-based rank is in its place, and returns it. */
export function selectInPlace(values: Float64Array, rank: number): number {
  let low = 0;
  let high = values.length - 1;
  for (let rounds = 0; low < high; rounds++) {
    // Sorting what is left bounds the time on input that defeats the pivot.
    if (rounds > 64) return values.subarray(low, high + 1).sort()[rank - low];
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** Interpolates between order statistics, as R and NumPy do by default. NaN for no values. */
export function quantile(values: ArrayLike<number>, probability: number): number {
  if (values.length === 0) return NaN;
  const copy = new Float64Array(values);
  const position = probability * (copy.length - 1);
  const rank = Math.floor(position);
  const below = selectInPlace(copy, rank);
  if (rank === position) return below;
  let above = Infinity;
  for (let i = rank + 1; i < copy.length; i++) if (copy[i] < above) above = copy[i];
  return below + (position - rank) * (above - below);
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

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The median absolute deviation, scaled to estimate the sd of normal data. */
export function mad(values: ArrayLike<number>): number {
  const centre = median(values);
  const deviations = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) deviations[i] = Math.abs(values[i] - centre);
  return NORMAL_MAD_FACTOR * median(deviations);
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
