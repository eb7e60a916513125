import type { Place } from "@breakline/core";
import { logGamma, logSumExp } from "@breakline/core-stats/internal";

/** A normal-inverse-gamma prior, centred on the first rows' mean and variance. */
export interface RunPrior {
  readonly mean: number;
  readonly variance: number;
}

/** How many rows the prior's mean is worth, and half of how many its variance is. */
export const PRIOR_ROWS = 0.25;
export const PRIOR_SHAPE = 2;

/**
 * The hypotheses about where the current run began, as parallel lists, the oldest first. The first
 * is always that nothing changed.
 */
export interface Runs {
  readonly indices: number[];
  readonly times: (string | null)[];
  readonly lengths: number[];
  /** The posterior mean of the level, and the posterior scale of the variance. */
  readonly means: number[];
  readonly scales: number[];
  /** ln Γ(shape + ½) − ln Γ(shape). */
  readonly gammaRatios: number[];
  readonly logProbabilities: number[];
  /** The level of the first run when this one began. */
  readonly earlierMeans: number[];
}

export function noRuns(): Runs {
  return {
    indices: [],
    times: [],
    lengths: [],
    means: [],
    scales: [],
    gammaRatios: [],
    logProbabilities: [],
    earlierMeans: [],
  };
}

function openRun(runs: Runs, prior: RunPrior, place: Place, logProbability: number): void {
  runs.earlierMeans.push(runs.means[0] ?? prior.mean);
  runs.indices.push(place.index);
  runs.times.push(place.time ?? null);
  runs.lengths.push(0);
  runs.means.push(prior.mean);
  runs.scales.push(PRIOR_SHAPE * prior.variance);
  runs.gammaRatios.push(logGamma(PRIOR_SHAPE + 0.5) - logGamma(PRIOR_SHAPE));
  runs.logProbabilities.push(logProbability);
}

/** Adds a value to one run, and returns its log density under the run's Student t prediction. */
function extendRun(
  { lengths, means, scales, gammaRatios }: Runs,
  run: number,
  value: number,
): number {
  const weight = PRIOR_ROWS + lengths[run];
  const shape = PRIOR_SHAPE + lengths[run] / 2;
  const miss = value - means[run];
  const added = (weight * miss * miss) / (2 * (weight + 1));
  const logDensity =
    gammaRatios[run] -
    0.5 * Math.log((2 * Math.PI * scales[run] * (weight + 1)) / weight) -
    (shape + 0.5) * Math.log1p(added / scales[run]);
  lengths[run]++;
  means[run] += miss / (weight + 1);
  scales[run] += added;
  gammaRatios[run] = Math.log(shape) - gammaRatios[run];
  return logDensity;
}

/** The position of the extreme of the runs that follow a change; `sign` 1 gives the likeliest. */
export function extremeRun({ logProbabilities }: Runs, sign: 1 | -1): number {
  let found = 1;
  for (let run = 2; run < logProbabilities.length; run++) {
    if (sign * (logProbabilities[run] - logProbabilities[found]) > 0) found = run;
  }
  return found;
}

/** One step of the run length filter. Beyond `mostRuns`, the least likely run is dropped. */
export function advanceRuns(
  runs: Runs,
  prior: RunPrior,
  value: number,
  place: Place,
  hazard: number,
  mostRuns: number,
): void {
  const { logProbabilities } = runs;
  if (logProbabilities.length >= mostRuns) {
    const dropped = extremeRun(runs, -1);
    for (const list of Object.values(runs) as unknown[][]) list.splice(dropped, 1);
  }
  // Only ratios matter, so the new run takes the odds of a change, and the others stay as they are.
  openRun(runs, prior, place, Math.log(hazard / (1 - hazard)) * Math.sign(logProbabilities.length));
  for (let run = 0; run < logProbabilities.length; run++)
    logProbabilities[run] += extendRun(runs, run, value);
  const total = logSumExp(logProbabilities);
  for (let run = 0; run < logProbabilities.length; run++) logProbabilities[run] -= total;
}
