import { invalidOption, type Context } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { normalQuantile } from "@breakline/core-stats";
import { logistic, sum } from "@breakline/core-stats/internal";
import type { Spacing } from "./chain.js";
import { linearChannel, LOGISTIC_VARIANCE, logisticChannel, reluChannel } from "./channels.js";
import type { AmpData } from "./data.js";
import { passMessages, type Hypothesis, type Run } from "./iterate.js";
import { createLayouts, risingSequences, type Layouts } from "./layouts.js";
import type { AmpOptions } from "./options.js";
import { gaussianPrior, sparseDifferencePrior, sparsePrior, type Prior } from "./priors.js";

type Scales = Pick<Hypothesis, "channel" | "signalVariance" | "noiseVariance" | "intercept">;

/** A hypothesis's `dial` is the log odds of the noise's share or, for the logistic family, −ln of the signal's variance. */
const DIALS = [-4, -2, 0, 2];
const REFINEMENTS = [1, 0.5, 0.25];
const SPARSITIES = [0.1, 0.3, 0.6, 0.9];
const LEAST_SHARE = 1e-8;
const LEAST_REMAINDER = 0.02;

function logisticScales({ response, design }: AmpData, options: AmpOptions, dial: number): Scales {
  const { signalVariance = Math.exp(-dial) } = options;
  const share = (sum(response.values) + 0.5) / (response.values.length + 1);
  const intercept = design.hasIntercept
    ? normalQuantile(share) * Math.sqrt(LOGISTIC_VARIANCE + signalVariance)
    : 0;
  return { channel: logisticChannel(intercept), signalVariance, intercept };
}

/** The response's mean square is shared between signal and noise; what the user gives takes its part first. */
function continuousScales(
  { family, response }: AmpData,
  options: AmpOptions,
  dial: number,
): Scales {
  const power = dot(response.values, response.values) / response.values.length || 1;
  // A ReLU passes half of its predictor's variance.
  const passed = family === "relu" ? 0.5 : 1;
  const noise = options.noise && (options.noise / response.scale) ** 2;
  const signal = options.signalVariance && options.signalVariance / response.scale / response.scale;
  const bounded = (variance: number): number =>
    Math.min(power / LEAST_SHARE, Math.max(LEAST_SHARE * power, variance));
  const noiseVariance = bounded(noise ?? power * logistic(dial));
  return {
    channel: (family === "relu" ? reluChannel : linearChannel)(noiseVariance),
    signalVariance: bounded(
      signal ?? Math.max(LEAST_REMAINDER * power, power - noiseVariance) / passed,
    ),
    noiseVariance,
    intercept: 0,
  };
}

function priorFor(
  signals: number,
  variance: number,
  sparsity: number | undefined,
  options: AmpOptions,
): Prior {
  if (sparsity === undefined) return gaussianPrior(signals, variance, options.correlations);
  if (options.prior === "sparse") return sparsePrior(signals, variance, sparsity);
  return sparseDifferencePrior(signals, variance, sparsity, options.jumpVariance);
}

function sparsitiesFor(
  { signalCount }: Layouts,
  { prior, sparsity }: AmpOptions,
): (number | undefined)[] {
  if (prior === "gaussian" || (prior === "sparse-difference" && signalCount === 1))
    return [undefined];
  return sparsity === undefined ? SPARSITIES : [sparsity];
}

/** One for each number of segments or, as published, one that covers them all. */
function layoutsFor(spacing: Spacing, { changes, maxChanges = 3, preset }: AmpOptions): Layouts[] {
  const straight = (count: number): number[][] => [Array.from({ length: count + 1 }, (_, k) => k)];
  const most = Math.max(0, Math.min(maxChanges, Math.floor(spacing.rows / spacing.minSize) - 1));
  const open = preset
    ? [risingSequences(most + 1)]
    : Array.from({ length: most + 1 }, (_, count) => straight(count));
  const layouts = (changes === undefined ? open : [straight(changes)]).flatMap(
    (sequences) => createLayouts(spacing, sequences) ?? [],
  );
  if (layouts.length === 0)
    throw invalidOption(
      "changes",
      changes,
      "a number for which the distinct values of `orderBy` leave room",
    );
  return layouts;
}

function keepBest(runs: readonly Run[]): Run[] {
  const best = new Map<Layouts, Run>();
  for (const run of runs) {
    const rival = best.get(run.hypothesis.layouts);
    if (!rival || run.state.evidence > rival.state.evidence) best.set(run.hypothesis.layouts, run);
  }
  return [...best.values()];
}

/**
 * The best run for each set of layouts. The grid is refined around each, because a run whose noise
 * is set too low makes up for that with segments that are not there.
 */
export function bestRuns(
  data: AmpData,
  spacing: Spacing,
  options: AmpOptions,
  context: Context,
): Run[] {
  const isLogistic = data.family === "logistic";
  const isFixed = (isLogistic ? options.signalVariance : options.noise) !== undefined;
  const [dials, refinements] = isFixed ? [[0], []] : [DIALS, REFINEMENTS];
  function hypothesis(layouts: Layouts, dial: number, sparsity?: number): Hypothesis {
    const scales = (isLogistic ? logisticScales : continuousScales)(data, options, dial);
    const variance = (scales.signalVariance * spacing.rows) / data.byColumns.rows;
    return {
      layouts,
      dial,
      sparsity,
      ...scales,
      prior: priorFor(layouts.signalCount, variance, sparsity, options),
    };
  }
  function runAll(hypotheses: readonly Hypothesis[], stage: number): Run[] {
    const { progress } = context.within(
      stage / (refinements.length + 1),
      (stage + 1) / (refinements.length + 1),
    );
    return passMessages(data.byColumns, data.response.values, hypotheses, {
      iterations: options.maxIterations,
      progress,
    });
  }

  const grid = layoutsFor(spacing, options).flatMap((layouts) =>
    dials.flatMap((dial) =>
      sparsitiesFor(layouts, options).map((sparsity) => hypothesis(layouts, dial, sparsity)),
    ),
  );
  let best = keepBest(runAll(grid, 0));
  refinements.forEach((step, k) => {
    const nearby = best.flatMap(({ hypothesis: { layouts, dial, sparsity } }) =>
      [dial - step, dial + step].map((moved) => hypothesis(layouts, moved, sparsity)),
    );
    best = keepBest([...best, ...runAll(nearby, k + 1)]);
  });
  return best;
}
