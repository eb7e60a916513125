import { prefixSums, selectInPlace } from "@breakline/core-stats/internal";
import { blockDifferences, candidatePeriods, FEWEST_CYCLES } from "./periods.js";

export interface CycleFit {
  /** What the cycle adds to each row of its period; empty for no cycle. */
  readonly cycle: number[];
  /** Each value less what the other rounds of the cycle predict for it, as for a row yet to come. */
  readonly adjusted: Float64Array;
}

/** A cycle must cut the noise to this share; a known one keeps its place at a little more. */
const [ADOPT, KEEP] = [0.9, 0.98];
const CLIP = 3;

/** The values less their mean over one period around them. */
function withoutLevel(values: Float64Array, window: number): Float64Array {
  const sums = prefixSums(values);
  const count = values.length;
  const meanFrom = (start: number): number => (sums[start + window] - sums[start]) / window;
  // No window is centred on the rows at either end, so the level's drift is carried on there.
  const drift = (meanFrom(count - window) - meanFrom(0)) / Math.max(1, count - window);
  const swings = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const start = i - (window >> 1);
    const nearest = Math.max(0, Math.min(count - window, start));
    swings[i] = values[i] - meanFrom(nearest) - drift * (start - nearest);
  }
  return swings;
}

/** The median at each phase, or the lower of the middle two. */
function phaseMedians(swings: Float64Array, phases: Int32Array, counts: Int32Array): Float64Array {
  const starts = prefixSums(counts);
  const [grouped, next] = [new Float64Array(swings.length), starts.slice()];
  for (let i = 0; i < swings.length; i++) grouped[next[phases[i]]++] = swings[i];
  return Float64Array.from(counts, (count, at) =>
    count > 0 ? selectInPlace(grouped.subarray(starts[at], starts[at + 1]), (count - 1) >> 1) : 0,
  );
}

/** The mean at each phase, of values clipped about its median. `source` is what it is learnt from. */
export function fitCycle(
  values: Float64Array,
  source: Float64Array,
  rows: readonly number[],
  period: number,
): CycleFit {
  if (period === 0) return { cycle: [], adjusted: values };
  const density = rows.length / (rows[rows.length - 1] - rows[0] + 1);
  const swings = withoutLevel(source, Math.min(source.length, Math.ceil(period * density)));
  const count = values.length;
  const [phases, counts] = [new Int32Array(count), new Int32Array(period)];
  for (let i = 0; i < count; i++) counts[(phases[i] = rows[i] % period)]++;
  const centres = phaseMedians(swings, phases, counts);
  const distances = new Float64Array(count);
  for (let i = 0; i < count; i++) distances[i] = Math.abs(swings[i] - centres[phases[i]]);
  const reach = CLIP * selectInPlace(distances, Math.floor(0.8 * count));

  const sums = new Float64Array(period);
  for (let i = 0; i < count; i++) {
    const centre = centres[phases[i]];
    swings[i] = Math.max(centre - reach, Math.min(centre + reach, swings[i]));
    sums[phases[i]] += swings[i];
  }
  const adjusted = new Float64Array(count);
  for (let i = 0; i < count; i++)
    adjusted[i] = values[i] - (sums[phases[i]] - swings[i]) / Math.max(1, counts[phases[i]] - 1);
  return { cycle: Array.from(sums, (sum, at) => sum / Math.max(1, counts[at])), adjusted };
}

/** How much the values move between rows and between blocks, as a geometric mean. */
function restlessness(values: Float64Array): number {
  const lengths = [1, 8, 32].filter((length) => values.length >= 8 * length);
  const logs = lengths.map((length) => {
    const moves = blockDifferences(values, length);
    let sum = 0;
    for (let i = 0; i < moves.length; i++) sum += Math.abs(moves[i]);
    return Math.log(sum / moves.length + Number.MIN_VALUE);
  });
  return Math.exp(logs.reduce((sum, each) => sum + each) / lengths.length);
}

/**
 * The fit that predicts best, among no cycle, the known period and, if `searches`, new ones.
 * `sources` are the values with and without the confirmed steps, which may prove to be a cycle's edges.
 */
export function bestCycle(
  values: Float64Array,
  sources: readonly Float64Array[],
  rows: readonly number[],
  known: number,
  searches: boolean,
): CycleFit {
  let best = { fit: fitCycle(values, values, rows, 0), score: restlessness(values) };
  const longest = (rows[rows.length - 1] - rows[0] + 1) / FEWEST_CYCLES;
  const plain = best.score;
  for (const source of sources) {
    const tried = new Set([0]);
    const attempt = (period: number): boolean => {
      if (tried.has(period) || period < 2 || period > longest) return false;
      tried.add(period);
      const fit = fitCycle(values, source, rows, period);
      const score = restlessness(fit.adjusted);
      if (score >= Math.min(best.score, plain * (known > 0 ? KEEP : ADOPT))) return false;
      best = { fit, score };
      return true;
    };
    attempt(known);
    if (!searches) continue;
    for (const period of candidatePeriods(source, rows)) attempt(period);
    // A smooth cycle's peak is broad, so its neighbours may do better.
    for (const way of best.fit.cycle.length > 20 ? [-1, 1] : [])
      while (attempt(best.fit.cycle.length + way));
  }
  return best.fit;
}
