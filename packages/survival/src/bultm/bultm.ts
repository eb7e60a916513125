import { invalidInput, invalidOption, type SeriesInput, type Warning } from "@breakline/core";
import { createContext, resolveOptions } from "@breakline/core/internal";
import { mean, quantile } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { requireFullRank, toDesign, type Covariates } from "../covariates.js";
import { curveTimes, summariseCurve, type SurvivalCurve } from "../curve.js";
import { samplePosterior, type Diagnostics, type Estimate } from "../posterior.js";
import { readRecords, requirePositiveTimes } from "../records.js";
import { bultmModel, survivalUnder, type BultmDraw } from "./model.js";
import { bultmOptions, type BultmOptions } from "./options.js";
import { chooseKnots, iSplines } from "./splines.js";

export interface BultmFit {
  readonly subjects: number;
  readonly events: number;
  /** The last time observed, beyond which nothing is predicted. */
  readonly followUp: number;
  readonly knots: readonly number[];
  /** The coefficients as a unit vector. A positive one means longer survival. */
  readonly direction: readonly Estimate[];
  readonly diagnostics: Diagnostics;
  readonly warnings: readonly Warning[];
  /** A new subject's curves, by default at 51 even times. */
  readonly predict: (subject: Covariates, times?: readonly number[]) => SurvivalCurve;
  /** When the event has come with that chance, by default a half. Null if beyond the follow-up. */
  readonly quantile: (subject: Covariates, probability?: number) => number | null;
}

/** The length of β is not identified, so each draw is normalised, in the user's units. */
function directionOf({ coefficients }: BultmDraw, scales: readonly number[]): Float64Array {
  const least = Math.min(...scales);
  const restored = coefficients.map((value, j) => value * (least / scales[j]));
  const length = Math.hypot(...restored) || 1;
  return restored.map((value) => value / length);
}

/** Bisects on the log scale, since times may span many orders of magnitude. */
function firstTimeBelow(
  survival: (time: number) => number,
  target: number,
  last: number,
): number | null {
  if (survival(last) > target) return null;
  let [low, high] = [-64, 0];
  while (high - low > 1e-6) {
    const middle = (low + high) / 2;
    if (survival(last * 2 ** middle) > target) low = middle;
    else high = middle;
  }
  return last * 2 ** high;
}

/**
 * Predicts right-censored times from covariates, with neither the transformation of time nor the
 * law of the error assumed (Zhong, "Nonparametric Bayesian statistics harnessing the forces of data
 * in change-point detection and survival analysis", chapter 3).
 *
 * @example
 * const random = createRandom(1);
 * const parts = Array.from(random.normals(60), (load) => {
 *   return { time: random.exponential() * Math.exp(-load), event: 1, load, age: random.normal() };
 * });
 * const brief = { components: 2, chains: 1, warmUp: 60, draws: 100 };
 * bultm(parts, brief).direction[0].mean < 0; // => true
 */
export function bultm(data: SeriesInput, options?: BultmOptions): BultmFit {
  const settings = resolveOptions("bultm", bultmOptions, options);
  const context = createContext(settings);
  const records = readRecords(data, settings, [], context);
  requirePositiveTimes(records, settings.time);
  const { times, events } = records;
  const design = toDesign(records.covariates, settings);
  if (design.columns.length === 0) throw invalidInput("bultm needs at least one covariate.");
  requireFullRank(design, events);
  const eventTimes = times.filter((_, row) => events[row] === 1);
  if (new Set(eventTimes).size < 2) {
    throw invalidInput(
      `Every event is at time ${eventTimes[0]}, so there is no curve to estimate.`,
    );
  }

  const followUp = Math.max(...times);
  const knots = chooseKnots(times, events, settings.knots ?? (mean(events) < 0.5 ? 5 : 6));
  const splines = iSplines(knots, followUp);
  const covariates = design.columns.map(({ values }) => values);
  const model = bultmModel({ times, events, covariates, splines }, settings);
  const posterior = samplePosterior(model, settings, context);

  const direction = design.columns.map(({ name }, j) =>
    posterior.estimate(name, (draw) => directionOf(draw, design.scales)[j]),
  );
  const average = covariates.map(mean);
  const landmarks = [0.25, 0.5, 0.75].map((share) => {
    const { heights } = splines.at(quantile(eventTimes, share));
    return posterior.estimate("survival", (draw) => survivalUnder(draw, heights, average));
  });
  function drawsFor(subject: Covariates): (time: number) => number[] {
    const encoded = design.encode(subject);
    return (time) => {
      const { heights } = splines.at(time);
      return posterior.draws.map((draw) => survivalUnder(draw, heights, encoded));
    };
  }
  return {
    subjects: times.length,
    events: sum(events),
    followUp,
    knots,
    direction,
    diagnostics: posterior.diagnose([...direction, ...landmarks]),
    warnings: context.warnings,
    predict: (subject, at) =>
      summariseCurve(curveTimes(at, followUp, followUp), settings.level, drawsFor(subject)),
    quantile(subject, probability = 0.5) {
      if (!(probability > 0 && probability < 1)) {
        throw invalidOption("probability", probability, "above 0 and below 1");
      }
      const drawsAt = drawsFor(subject);
      return firstTimeBelow((time) => mean(drawsAt(time)), 1 - probability, followUp);
    },
  };
}
