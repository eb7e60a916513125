import { CONTRACT_VERSION, defineMonitor, option } from "@breakline/core";
import type { Place, Suspicion } from "@breakline/core";
import { faultInLists, risingCounts } from "@breakline/core/internal";
import { interpolate } from "@breakline/core-stats/internal";
import { extendHull, stepGain, type SumHull } from "../sum-hull.js";

/** Each vertex is a candidate change, at the row that follows it. */
interface Candidates extends SumHull {
  readonly indices: number[];
  readonly times: (string | null)[];
}

interface FocusState {
  count: number;
  sum: number;
  /** Squared deviations from the mean of all rows. */
  squares: number;
  last: number;
  /** The smallest step between neighbours; 0 until there is one. */
  resolution: number;
  readonly falls: Candidates;
  readonly rises: Candidates;
}

/** Only a long and nearly noiseless curve has this many vertices; the oldest then go. */
const MOST_CANDIDATES = 1000;

/**
 * Thresholds by the natural logarithm of the mean run length: simulated up to 100,000 rows, and
 * beyond that from its growth as exp(h / 2) / √h. Estimating the noise leaves them as they are.
 */
// prettier-ignore
const THRESHOLDS = [
  [3.83, 6], [4.5, 8], [5.3, 10], [6.14, 12], [7.03, 14], [7.94, 16], [9.76, 20], [11.6, 24], [20, 41.4],
] as const;

function addCandidate(
  hull: Candidates,
  side: 1 | -1,
  { count, sum }: FocusState,
  place: Place,
): void {
  extendHull(hull, side, count, sum);
  const { lengths, sums, indices, times } = hull;
  while (indices.length >= lengths.length) {
    indices.pop();
    times.pop();
  }
  indices.push(place.index);
  times.push(place.time ?? null);
  if (lengths.length > MOST_CANDIDATES)
    for (const list of [lengths, sums, indices, times]) list.shift();
}

function absorb(state: FocusState, value: number, place: Place): void {
  const { count } = state;
  if (count > 0) {
    addCandidate(state.falls, 1, state, place);
    addCandidate(state.rises, -1, state, place);
    state.squares += ((value - state.sum / count) ** 2 * count) / (count + 1);
    const step = Math.abs(value - state.last);
    if (step > 0 && (step < state.resolution || state.resolution === 0)) state.resolution = step;
  }
  state.count++;
  state.sum += value;
  state.last = value;
}

function largestGain(hull: SumHull, { count, sum }: FocusState): number {
  const mean = sum / count;
  let largest = 0;
  for (let vertex = 0; vertex < hull.lengths.length; vertex++) {
    const gain = stepGain(hull, vertex, count, mean);
    if (gain > largest) largest = gain;
  }
  return largest;
}

/**
 * The likelihood ratio under an unknown variance, scaled to be close to χ² at any length. Rounding
 * sets a floor for the variance, so that ties are no evidence.
 */
function studentised(gain: number, { count, squares, resolution }: FocusState): number {
  const freedom = count - 2;
  if (freedom < 1 || gain === 0) return 0;
  const residual = Math.max(squares - gain, (freedom * resolution ** 2) / 12, 1e-16 * squares);
  return ((8 * freedom + 1) / (8 * freedom + 3)) ** 2 * freedom * Math.log1p(gain / residual);
}

function locate(state: FocusState): Suspicion {
  const { count, sum, falls, rises } = state;
  const hull = largestGain(falls, state) > largestGain(rises, state) ? falls : rises;
  const gains = hull.lengths.map((_, vertex) => stepGain(hull, vertex, count, sum / count));
  const best = gains.indexOf(Math.max(...gains));
  return {
    index: hull.indices[best],
    time: hull.times[best] ?? undefined,
    before: hull.sums[best] / hull.lengths[best],
    after: (sum - hull.sums[best]) / (count - hull.lengths[best]),
  };
}

function faultIn(
  state: FocusState,
  { count, rows }: { count: number; rows: number },
): string | undefined {
  if (state.count !== count) return "count";
  const rules = {
    lengths: risingCounts(1, count),
    sums: "number",
    indices: risingCounts(1, rows),
    times: "label",
  } as const;
  for (const side of ["falls", "rises"] as const) {
    // The step before the latest value is always a candidate.
    const lacksLatest = count > 1 && state[side].lengths.at(-1) !== count - 1;
    const list = lacksLatest ? "lengths" : faultInLists(state[side], rules);
    if (list) return `${side}.${list}`;
  }
  return (["squares", "resolution"] as const).find((field) => state[field] < 0);
}

const noCandidates = (): Candidates => ({ lengths: [], sums: [], indices: [], times: [] });

/**
 * The likelihood ratio test for a step at any earlier row, with both levels unknown.
 *
 * @example
 * const monitor = focus();
 * const values = createRandom(1).normals(200).map((noise, row) => noise + (row < 150 ? 0 : 20));
 * Array.from(values).flatMap((value) => monitor.push(value))[0].index; // => 150
 */
export const focus = /* @__PURE__ */ defineMonitor({
  contractVersion: CONTRACT_VERSION,
  id: "focus",
  summary: "A step of any size in the mean, by an exact likelihood ratio test at every row",
  citation:
    'Romano, Eckley, Fearnhead and Rigaill, "Fast Online Changepoint Detection via Functional Pruning CUSUM Statistics"',
  options: {
    noise: option.number({
      description: "The sd of the noise. By default it is estimated as rows arrive.",
      above: 0,
    }),
  },
  test: ({ noise }) => ({
    start: (): FocusState => ({
      count: 0,
      sum: 0,
      squares: 0,
      last: 0,
      resolution: 0,
      falls: noCandidates(),
      rises: noCandidates(),
    }),
    step(state: FocusState, value, place, unit) {
      absorb(state, value, place);
      const gain = Math.max(largestGain(state.falls, state), largestGain(state.rises, state));
      return noise === undefined ? studentised(gain, state) : gain * (unit / noise) ** 2;
    },
    threshold: (meanRows) => interpolate(THRESHOLDS, Math.log(meanRows)),
    locate,
    faultIn,
  }),
});
