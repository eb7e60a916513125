import { meanAndSd } from "@breakline/core/internal";
import { median, quantile } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";

const LEAST_WINDOW = 10;
const EXCERPT_ROWS = 30_000;
const EXTREME_SHARE = 0.002;
/** The share of the way to the whole series' statistics that a window must cover. */
const LIKENESS = 0.89;

/** The greatest of each run of `width` values, or with `sign` −1 the least, by a monotone queue. */
function rollingExtremes(values: Float64Array, width: number, sign: 1 | -1): Float64Array {
  const extremes = new Float64Array(values.length - width + 1);
  const queue = new Int32Array(values.length);
  for (let row = 0, head = 0, tail = 0; row < values.length; row++) {
    while (tail > head && sign * values[queue[tail - 1]] <= sign * values[row]) tail--;
    queue[tail++] = row;
    if (queue[head] <= row - width) head++;
    if (row >= width - 1) extremes[row - width + 1] = values[queue[head]];
  }
  return extremes;
}

/** How far a window's mean, sd and range lie from the whole series', for values from 0 to 1. */
function summaryDistance(values: Float64Array, width: number): number {
  const [mean, sd] = meanAndSd(values);
  const highs = rollingExtremes(values, width, 1);
  const lows = rollingExtremes(values, width, -1);
  let total = 0;
  for (let row = 0, sum = 0, squares = 0; row < values.length; row++) {
    sum += values[row];
    squares += values[row] ** 2;
    const start = row - width + 1;
    if (start < 0) continue;
    const ownMean = sum / width;
    const ownSd = Math.sqrt(Math.max(0, squares / width - ownMean * ownMean));
    const lostRange = 1 - (highs[start] - lows[start]);
    total += Math.sqrt((ownMean - mean) ** 2 + (ownSd - sd) ** 2 + lostRange * lostRange);
    sum -= values[start];
    squares -= values[start] ** 2;
  }
  return total / highs.length / Math.sqrt(width);
}

/**
 * The least width at which windows have nearly the summary statistics of the whole series (Ermshaus,
 * Schäfer and Leser, "Window size selection in unsupervised time series analytics").
 */
function leastLikeWindow(raw: Float64Array, most = raw.length): number {
  const least = raw.reduce((a, b) => Math.min(a, b));
  const range = raw.reduce((a, b) => Math.max(a, b)) - least;
  if (most <= LEAST_WINDOW || range === 0) return LEAST_WINDOW;
  const values = raw.map((value) => (value - least) / range);
  const bar = (1 - LIKENESS) * summaryDistance(values, 1);
  const passes = (width: number): boolean => width >= most || summaryDistance(values, width) <= bar;
  if (most < raw.length && !passes(most - 1)) return most;
  let [low, high] = [LEAST_WINDOW - 1, LEAST_WINDOW];
  while (!passes(high)) [low, high] = [high, 2 * high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** Three evenly spread stretches of `length` rows, or all the values if that is no more. */
export function excerpts(values: Float64Array, length: number): Float64Array[] {
  if (values.length <= length) return [values];
  return [1, 3, 5].map((sixths) => {
    const start = Math.floor((sixths * (values.length - length)) / 6);
    return values.subarray(start, start + length);
  });
}

/** The values about their moving mean over `reach` rows on either side, without their extremes. */
function steadied(values: Float64Array, reach: number): Float64Array {
  const sums = prefixSums(values);
  const rest = values.map((value, row) => {
    const [from, to] = [Math.max(0, row - reach), Math.min(values.length, row + reach + 1)];
    return value - (sums[to] - sums[from]) / (to - from);
  });
  const [low, high] = [quantile(rest, EXTREME_SHARE), quantile(rest, 1 - EXTREME_SHARE)];
  return rest.map((value) => Math.min(high, Math.max(low, value)));
}

/** A drifting level or one spike widens the range that a window must cover, and so the window. */
function steadyWindow(values: Float64Array): number {
  const plain = leastLikeWindow(values);
  const half = Math.ceil(plain / 2);
  if (half <= LEAST_WINDOW) return plain;
  const steady = leastLikeWindow(steadied(values, 2 * plain), half);
  return steady < half ? steady : plain;
}

export function summaryWindow(values: Float64Array): number {
  return median(excerpts(values, EXCERPT_ROWS).map(steadyWindow));
}
