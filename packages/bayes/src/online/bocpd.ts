import { CONTRACT_VERSION, defineMonitor, type Place, type Suspicion } from "@breakline/core";
import { meanAndSd, WARM_UP_ROWS, faultInLists, risingCounts } from "@breakline/core/internal";
import { interpolate, logSumExp } from "@breakline/core-stats/internal";
import { advanceRuns, extremeRun, noRuns, PRIOR_ROWS, type Runs } from "./runs.js";

interface BocpdState {
  /** The rows from which the prior will be set. */
  readonly waiting: { values: number[]; indices: number[]; times: (string | null)[] };
  /** Its variance is 0 until it is set. */
  readonly prior: { mean: number; variance: number };
  readonly runs: Runs;
}

const MOST_RUNS = 100;

/** Thresholds by the natural logarithm of the mean run length, simulated up to 10,000 rows. */
const THRESHOLDS = [
  [4.6, 4],
  [6.91, 6.03],
  [9.21, 8.27],
  [11.51, 10.57],
] as const;

/** Holds rows back until there are enough, and they vary; then sets the prior and runs them all. */
function warmUp(
  { waiting, prior, runs }: BocpdState,
  value: number,
  place: Place,
  hazard: number,
): void {
  const { values, indices, times } = waiting;
  values.push(value);
  indices.push(place.index);
  times.push(place.time ?? null);
  if (values.length < WARM_UP_ROWS) return;
  const [mean, sd] = meanAndSd(Float64Array.from(values));
  Object.assign(prior, { mean, variance: sd * sd });
  for (let i = 0; sd > 0 && i < values.length; i++) {
    advanceRuns(
      runs,
      prior,
      values[i],
      { index: indices[i], time: times[i] ?? undefined },
      hazard,
      MOST_RUNS,
    );
  }
  for (const list of [values, indices, times]) list.splice(0, sd > 0 ? list.length : 1);
}

function locate({ runs, prior }: BocpdState): Suspicion {
  const run = extremeRun(runs, 1);
  const shrinkage = PRIOR_ROWS / runs.lengths[run];
  return {
    index: runs.indices[run],
    time: runs.times[run] ?? undefined,
    before: runs.earlierMeans[run],
    after: runs.means[run] + shrinkage * (runs.means[run] - prior.mean),
    probability: -Math.expm1(runs.logProbabilities[0]),
  };
}

function faultIn(
  { waiting, prior, runs }: BocpdState,
  { count, rows }: { count: number; rows: number },
): string | undefined {
  const places = { indices: risingCounts(0, rows), times: "label" } as const;
  const inWaiting = faultInLists(waiting, { values: "number", ...places });
  if (inWaiting) return `waiting.${inWaiting}`;
  const inRuns = faultInLists(runs, {
    ...places,
    lengths: (length) => Number.isInteger(length) && length >= 1 && length <= count,
    means: "number",
    scales: (scale) => scale > 0,
    gammaRatios: "number",
    logProbabilities: (logProbability) => logProbability <= 0,
    earlierMeans: "number",
  });
  if (inRuns) return `runs.${inRuns}`;
  const isRunning = runs.indices.length > 0;
  if (isRunning ? !(prior.variance > 0) : prior.variance !== 0) return "prior.variance";
  const held = isRunning ? 0 : Math.min(count, WARM_UP_ROWS - 1);
  return waiting.values.length === held ? undefined : "waiting.values";
}

/**
 * The posterior of the time since the last change, for normal data of unknown mean and variance.
 *
 * @example
 * const monitor = bocpd();
 * const values = createRandom(1).normals(200).map((noise, row) => noise + (row < 150 ? 0 : 20));
 * Array.from(values).flatMap((value) => monitor.push(value))[0].index; // => 150
 */
export const bocpd = /* @__PURE__ */ defineMonitor({
  contractVersion: CONTRACT_VERSION,
  id: "bocpd",
  summary: "A change in level or spread, by the posterior of the time since the last change",
  citation: 'Adams and MacKay, "Bayesian Online Changepoint Detection"',
  options: {},
  test: (_, meanRows) => ({
    start: (): BocpdState => ({
      waiting: { values: [], indices: [], times: [] },
      prior: { mean: 0, variance: 0 },
      runs: noRuns(),
    }),
    /** The evidence is the log of the posterior odds that anything changed, over the hazard. */
    step(state: BocpdState, value, place) {
      const { prior, runs } = state;
      if (prior.variance > 0) advanceRuns(runs, prior, value, place, 1 / meanRows, MOST_RUNS);
      else warmUp(state, value, place, 1 / meanRows);
      const [unchanged, ...changed] = runs.logProbabilities;
      return changed.length > 0 ? logSumExp(changed) - unchanged + Math.log(meanRows) : 0;
    },
    threshold: (rows) => interpolate(THRESHOLDS, Math.log(rows)),
    locate,
    faultIn,
  }),
});
