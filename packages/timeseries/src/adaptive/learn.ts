import { median, normalQuantile, quantile } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { contrastAt, midmean, roughnessOf, whiteSpread } from "./blocks.js";
import { bestCycle } from "./cycle.js";
import { BLOCKS, MEMORY, OVERLAP, REFERENCES, type AdaptiveState } from "./state.js";

const MEMORY_IN_BLOCKS = 256;
/** The levels of the longest reference, and of one block more. */
export const LEVELS_KEPT = OVERLAP * (REFERENCES[REFERENCES.length - 1] + 1) + 1;
const LONGEST_PAUSE = 2048;
/** A change that is taken back within this many rows was a burst, and counts as noise. */
const BURST_ROWS = 100;
/** The tails are judged by the peak of this rank, so that two bursts do not yet blind the monitor. */
const PEAK_RANK = 5;
/** What shorter blocks predict counts as much as this many blocks of evidence. */
const PRIOR_DEGREES = 8;

function forget(state: AdaptiveState): void {
  const excess = Math.max(0, state.values.length - MEMORY);
  for (const list of [state.values, state.rows]) list.splice(0, excess);
  const gone = countBelow(state.changes, state.rows[0] + 1);
  for (const list of [state.changes, state.steps]) list.splice(0, gone);
}

/** The positions, among the kept values, of the changes that lasted, and of the latest in any case. */
function lastingChanges({ changes, steps, rows }: AdaptiveState): number[] {
  const takesBack = (i: number): boolean =>
    i > 0 && changes[i] - changes[i - 1] <= BURST_ROWS && steps[i] * steps[i - 1] < 0;
  return changes
    .filter((_, i) => !takesBack(i) && !takesBack(i + 1))
    .map((row) => countBelow(rows, row));
}

function withoutSteps({ changes, steps, rows }: AdaptiveState, values: Float64Array): Float64Array {
  let [next, total] = [0, 0];
  return values.map((value, i) => {
    while (rows[i] >= changes[next]) total += steps[next++];
    return value - total;
  });
}

/** The levels of the blocks that end where the monitor takes them, and the end of the first. */
function blockLevels(
  values: Float64Array,
  count: number,
  length: number,
): { levels: number[]; firstEnd: number } {
  const stride = length / OVERLAP;
  const lastEnd = values.length - (count % stride);
  const total = Math.max(
    0,
    Math.min(OVERLAP * MEMORY_IN_BLOCKS, Math.floor((lastEnd - length) / stride) + 1),
  );
  const firstEnd = lastEnd - (total - 1) * stride;
  const block = new Float64Array(length);
  const levels = Array.from({ length: total }, (_, i) => {
    const start = firstEnd + i * stride - length;
    for (let j = 0; j < length; j++) block[j] = values[start + j];
    return midmean(block);
  });
  return { levels, firstEnd };
}

/** The sd of the normal distribution whose tails are as long as those of these distances. */
function tailSpread(distances: readonly number[]): number {
  const peaks = distances.filter((distance, i) => {
    for (let j = Math.max(0, i - OVERLAP + 1); j < Math.min(distances.length, i + OVERLAP); j++)
      if (distances[j] > distance || (distances[j] === distance && j < i)) return false;
    return true;
  });
  if (peaks.length < 4 * PEAK_RANK) return 0;
  const peak = Float64Array.from(peaks).sort()[peaks.length - PEAK_RANK];
  // Overlapping blocks give about two independent contrasts in a block's length.
  return peak / -normalQuantile((PEAK_RANK * OVERLAP) / (4 * distances.length));
}

interface Spread {
  readonly drift: number;
  readonly variance: number;
  readonly degrees: number;
  readonly tail: number;
}

function measure(contrasts: readonly number[], reference: number, expected: number): Spread {
  const degrees = contrasts.length / OVERLAP / (reference > 1 ? 1.2 : 1);
  if (degrees < 1) return { drift: 0, variance: expected, degrees: PRIOR_DEGREES, tail: 0 };
  const drift = degrees > 3 ? median(contrasts) : 0;
  const distances = contrasts.map((contrast) => Math.abs(contrast - drift));
  const reach = 2.5 * quantile(distances, 0.9);
  const own =
    distances.reduce((sum, each) => sum + Math.min(reach, each) ** 2, 0) / distances.length;
  const variance =
    (degrees * own + PRIOR_DEGREES * Math.max(own, expected)) / (degrees + PRIOR_DEGREES);
  // Tails that are longer than normal as far as they have been seen go on to be longer still.
  const seen = tailSpread(distances);
  const tail = seen * Math.min(2, Math.max(1, seen / Math.sqrt(variance) || 1));
  return { drift, variance, degrees: degrees + PRIOR_DEGREES, tail };
}

/** Rounded values hide noise of up to half their step. Without that, only rounding error is left. */
function leastNoise(values: Float64Array): number {
  let [smallest, largest, moves] = [Infinity, 0, 0];
  for (let i = 1; i < values.length; i++) {
    const move = Math.abs(values[i] - values[i - 1]);
    if (move > 0)
      [smallest, largest, moves] = [Math.min(smallest, move), Math.max(largest, move), moves + 1];
  }
  return moves > values.length / 50 + 2 ? Math.max(smallest / 2, 1e-13 * largest) : 1e-9;
}

/** Learns the cycle, and how far each contrast strays when nothing changes, from the kept values. */
export function learn(state: AdaptiveState): void {
  forget(state);
  const { count, rows } = state;
  const values = Float64Array.from(state.values);
  const searches = count >= state.nextSearch;
  const sources = state.changes.length > 0 ? [withoutSteps(state, values), values] : [values];
  const { cycle, adjusted } = bestCycle(values, sources, rows, state.cycle.length, searches);
  state.cycle = cycle;
  state.roughness = roughnessOf(adjusted.subarray(-1024));
  state.nextLesson = count + Math.min(LONGEST_PAUSE, Math.ceil(count / 5));
  if (searches) state.nextSearch = count + Math.min(2 * LONGEST_PAUSE, Math.ceil(count / 3));

  const starts = [0, ...lastingChanges(state)];
  const floor = leastNoise(values);
  // From the shortest blocks up, each variance predicts the next: it halves for independent
  // noise, and falls less, or grows, where the rows depend on each other.
  let variances = [1, 1].map((_, i) => (state.roughness * whiteSpread(2 ** i, 1)) ** 2);
  for (const length of [OVERLAP, ...BLOCKS]) {
    const { levels, firstEnd } = blockLevels(adjusted, count, length);
    const growth = Math.max(0.5, Math.min(4, variances[1] / variances[0] || 0));
    const block = BLOCKS.findIndex((each) => each === length);
    let expected = variances[1] * growth;
    REFERENCES.forEach((reference, j) => {
      const contrasts: number[] = [];
      // The newest blocks may hold a change that is about to be confirmed.
      for (let at = 0, passed = 0; at < levels.length - OVERLAP; at++) {
        const end = firstEnd + (at * length) / OVERLAP;
        while (starts[passed + 1] < end) passed++;
        const contrast = contrastAt(levels, at, length, reference, end - starts[passed]);
        if (!Number.isNaN(contrast)) contrasts.push(contrast);
      }
      const { drift, variance, degrees, tail } = measure(contrasts, reference, expected);
      if (j === 0) variances = [variances[1], variance];
      expected = variance * 1.25 * growth;
      if (block < 0) return;
      const channel = block * REFERENCES.length + j;
      state.drifts[channel] = drift;
      state.spreads[channel] = Math.max(
        Math.sqrt(variance),
        tail,
        floor * whiteSpread(length, reference),
      );
      state.degrees[channel] = degrees;
    });
    if (block >= 0) state.levels[length] = levels.slice(-LEVELS_KEPT);
  }
}
