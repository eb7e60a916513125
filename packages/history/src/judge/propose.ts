import { median, quantile } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";
import { l2 } from "@breakline/costs";
import { optimal } from "@breakline/search";
import { NO_NOISE } from "./noise.js";
import { fitPiece, SETTLED_RUNS, type Piece } from "./piece.js";

/** The 70th percentile of the size of a difference between two standard normal values. */
const NORMAL_DIFFERENCE = 1.4657;
const LONGEST_LAG = 3;
const MOST_AUTOCORRELATION = 0.4;
const RECENT_RUNS = 100;
const STRAY = 3;
const SHORTEST_CREEP = 10;
/** Bounds the work on a history that changes all the time. */
const MOST_STEPS_IN_A_CREEP = 200;

/** The sd of the noise, from runs `lag` apart, of which a step spoils only a few pairs. */
function spreadAtLag(values: Float64Array, lag: number, withoutDrift: boolean): number {
  const differences = values.slice(lag);
  for (let i = 0; i < differences.length; i++) differences[i] -= values[i];
  const drift = withoutDrift ? median(differences) : 0;
  for (let i = 0; i < differences.length; i++) differences[i] = Math.abs(differences[i] - drift);
  return quantile(differences, 0.7) / NORMAL_DIFFERENCE;
}

/** The noise, and its long-run variance as an autoregression of order 1, before any fit. */
function roughNoise(values: Float64Array): { sd: number; longRunVariance: number } {
  const sd = spreadAtLag(values, 1, false);
  const lag = Math.min(LONGEST_LAG, Math.floor(values.length / 20));
  const ratio = lag > 1 && sd > 0 ? (sd / spreadAtLag(values, lag, true)) ** 2 : 1;
  const correlation = Math.max(0, Math.min(MOST_AUTOCORRELATION, 1 - ratio));
  return { sd, longRunVariance: (sd ** 2 * (1 + correlation)) / (1 - correlation) ** 2 };
}

function medianOfFive(values: Float64Array, first: number): number {
  const [a, b, c, d] = [values[first], values[first + 1], values[first + 2], values[first + 3]];
  const low = Math.max(Math.min(a, b), Math.min(c, d));
  const high = Math.min(Math.max(a, b), Math.max(c, d));
  return Math.max(Math.min(low, high), Math.min(Math.max(low, high), values[first + 4]));
}

/** Hampel's filter: it keeps steps and ramps, and pulls in one or two stray runs. */
function withoutStrays(values: Float64Array, sd: number): Float64Array {
  return values.map((value, run) => {
    const centre = medianOfFive(values, Math.max(0, Math.min(values.length - 5, run - 2)));
    return Math.max(centre - STRAY * sd, Math.min(centre + STRAY * sd, value));
  });
}

/** The cheapest way to keep each step, or to replace a staircase of them by one line. */
function joinStaircases(
  cleaned: Float64Array,
  edges: readonly number[],
  penalty: number,
): { start: number; end: number; creeps: boolean }[] {
  const sums = prefixSums(cleaned);
  const moments = prefixSums(cleaned.map((value, run) => value * run));
  const best = [{ gain: 0, from: 0, creeps: false }];
  for (let to = 1; to < edges.length; to++) {
    best.push({ gain: -Infinity, from: 0, creeps: false });
    for (let from = Math.max(0, to - MOST_STEPS_IN_A_CREEP); from < to; from++) {
      const [start, end] = [edges[from], edges[to]];
      const [count, sum] = [end - start, sums[end] - sums[start]];
      const moment = moments[end] - moments[start] - (sum * (start + end - 1)) / 2;
      const slopeGain = (12 * moment ** 2) / (count ** 3 - count) - penalty;
      const creeps = count >= SHORTEST_CREEP && slopeGain > 0;
      const gain = best[from].gain + sum ** 2 / count - penalty + (creeps ? slopeGain : 0);
      if (gain > best[to].gain) best[to] = { gain, from, creeps };
    }
  }
  const spans = [];
  for (let to = edges.length - 1; to > 0; to = best[to].from)
    spans.push({ start: edges[best[to].from], end: edges[to], creeps: best[to].creeps });
  return spans.reverse();
}

/** Pieces that may be real, by penalised least squares. It errs towards too many. */
export function proposePieces(values: Float64Array): Piece[] {
  const count = values.length;
  if (count < 2 * SETTLED_RUNS) return [fitPiece(values, 0, count)];
  const [whole, recent] = [values, values.subarray(-RECENT_RUNS)].map(roughNoise);
  const cleaned = withoutStrays(values, Math.max(whole.sd, recent.sd));
  const range = quantile(cleaned, 1) - quantile(cleaned, 0);
  if (range < NO_NOISE) return [fitPiece(values, 0, count)];
  // The floor stands in for the noise of a history that has none.
  const variance = Math.max(
    Math.min(whole.longRunVariance, 2 * recent.longRunVariance),
    (1e-5 * range) ** 2,
  );
  const penalty = 2 * Math.log(count) * variance;
  const { changePoints } = optimal(cleaned, { cost: l2(), penalty, minSize: SETTLED_RUNS });
  return joinStaircases(cleaned, [0, ...changePoints, count], penalty).map(
    ({ start, end, creeps }) => fitPiece(values, start, end, creeps),
  );
}
