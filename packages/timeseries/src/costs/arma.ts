import {
  defineCost,
  invalidOption,
  option,
  type Column,
  type ResolvedOptions,
} from "@breakline/core";
import { rowOf } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { differences, sum } from "@breakline/core-stats/internal";
import { leastSquares, momentsOf } from "@breakline/solvers";
import { residualsOf } from "@breakline/solvers/internal";
import { lagColumns, scaleColumns, unitRootWarnings, type Scaled } from "../shared/lagged.js";
import { estimateNoise } from "../shared/noise.js";
import { openKalman } from "./recursive/kalman.js";
import { openRecursion, type RecursiveModel } from "./recursive/model.js";
import { prepareRecursive, refitOption, type RecursiveCost } from "./recursive/prepare.js";

const LEAST_VARIANCE = 1e-10;
const MOST_ORDER = 12;
const MOST_EXACT_VALUES = 1000;
/** Near 1, the first residuals never fade, and a short segment can be fitted far too well. */
const LARGEST_REFLECTION = { ar: 0.9999, ma: 0.97 };

const options = {
  order: option.integer({
    description: "The autoregressive order. auto chooses from 0 to 5 by BIC.",
    min: 0,
    max: MOST_ORDER,
    or: ["auto"],
    default: 1,
  }),
  maOrder: option.integer({
    description: "The moving-average order.",
    min: 0,
    max: MOST_ORDER,
    default: 1,
  }),
  differences: option.integer({
    description: "How many times to difference the series first, as in ARIMA.",
    min: 0,
    max: 2,
    default: 0,
  }),
  intercept: option.boolean({
    description:
      "Give each segment a level of its own, or take the level as 0. By default, segments have their own or share one, whichever fits better.",
  }),
  sharedNoise: option.boolean({
    description:
      "Use one noise variance for the whole series, so that a change in it is not a change. By default, where that fits better.",
  }),
  likelihood: option.choice({
    description:
      "conditional takes the shocks before a segment to be 0. exact takes the segment to be stationary, by a Kalman filter, and fits every segment in full.",
    choices: ["conditional", "exact"],
    default: "conditional",
  }),
  refit: refitOption,
};

const lowered = /* @__PURE__ */ new Float64Array(MOST_ORDER);

/** Whether 1 − Σ sign·c·zᵏ has its roots outside the unit circle, by Levinson's recursion run backwards. */
function isStable(
  all: Float64Array,
  first: number,
  count: number,
  sign: number,
  limit: number,
): boolean {
  for (let k = 0; k < count; k++) lowered[k] = sign * all[first + k];
  for (let last = count - 1; last >= 0; last--) {
    const reflection = lowered[last];
    if (!(Math.abs(reflection) <= limit)) return false;
    for (let low = 0, high = last - 1; low <= high; low++, high--) {
      const [near, far] = [lowered[low], lowered[high]];
      lowered[low] = (near + reflection * far) / (1 - reflection ** 2);
      lowered[high] = (far + reflection * near) / (1 - reflection ** 2);
    }
  }
  return true;
}

/** The innovations of one long autoregression, for the start of Hannan and Rissanen, and their variance. */
function longAutoregression(
  scaled: Scaled,
  order: number,
): { innovations: Float64Array; variance: () => number } {
  const lagged = lagColumns(scaled, order);
  const innovations = new Float64Array(scaled.values[0].length);
  if (lagged.rows === 0) return { innovations, variance: () => 1 };
  const { coefficients } = leastSquares(momentsOf(lagged));
  innovations.set(residualsOf(lagged, 0, rowOf(coefficients, 0), 0, lagged.rows), order);
  return { innovations, variance: () => estimateNoise(lagged).variances[0] };
}

function afterZeros(count: number, values: Float64Array): Float64Array {
  const padded = new Float64Array(count + values.length);
  padded.set(values, count);
  return padded;
}

function differenced({ name, values }: Column, times: number): Column {
  return times === 0
    ? { name, values }
    : differenced({ name, values: differences(values) }, times - 1);
}

type Sharing = { readonly level: "own" | "shared" | "zero"; readonly sharedNoise: boolean };

/** What the options leave open, the choice that shares least first. Exact fits are too slow to compare. */
function sharingsOf(settings: ResolvedOptions<typeof options>): Sharing[] {
  const { intercept, sharedNoise, likelihood } = settings;
  const levels: Sharing["level"][] =
    intercept === undefined ? ["own", "shared"] : [intercept ? "own" : "zero"];
  const noises = sharedNoise === undefined ? [false, true] : [sharedNoise];
  const all = levels.flatMap((level) => noises.map((each) => ({ level, sharedNoise: each })));
  return likelihood === "exact" ? all.slice(0, 1) : all;
}

function armaModel(
  column: Column,
  order: number,
  deepest: number,
  settings: ResolvedOptions<typeof options>,
  { level, sharedNoise }: Sharing,
): RecursiveModel {
  const { maOrder, differences: lost } = settings;
  const intercept = level === "own";
  const scaled = scaleColumns([differenced(column, lost)], { centre: level !== "zero" });
  const [[centre], [scale]] = [scaled.centres, scaled.scales];
  const values = afterZeros(lost, scaled.values[0]);
  const shape = { garch: false, constant: intercept, inputLags: order, stateLags: maOrder };
  const long = longAutoregression(scaled, order + maOrder + 3);
  const shared = sharedNoise ? long.variance() : undefined;
  const exact = settings.likelihood === "exact" ? openKalman(values, shape, shared) : undefined;
  const recursion = exact ?? openRecursion(values, shape);
  const [firstAr, firstMa] = [Number(intercept), Number(intercept) + order];

  const delayed = (source: Float64Array, lags: number): Float64Array[] =>
    Array.from({ length: lags }, (_, k) => afterZeros(k + 1, source));
  const covariates = [
    ...(intercept ? [new Float64Array(values.length).fill(1)] : []),
    ...delayed(values, order),
    ...delayed(afterZeros(lost, long.innovations), maOrder),
  ];
  const admit = (parameters: Float64Array): boolean =>
    isStable(parameters, firstAr, order, 1, LARGEST_REFLECTION.ar) &&
    isStable(parameters, firstMa, maOrder, -1, LARGEST_REFLECTION.ma);
  const dispersion = (loss: number, rows: number): number =>
    shared ?? Math.max(LEAST_VARIANCE, loss / rows);

  return {
    ...recursion,
    skipped: exact ? lost : lost + deepest,
    degrees: recursion.parameterCount + Number(!sharedNoise),
    lowest: covariates.map(() => -Infinity),
    initial: () => 0,
    admit,
    dispersion,
    guesses(start, end) {
      const guess = leastSquares(momentsOf({ covariates, responses: [values] }, start, end))
        .coefficients.data;
      for (let round = 0; round < 100 && !admit(guess); round++) {
        for (let k = firstAr; k < guess.length; k++) guess[k] *= 0.9;
      }
      if (!admit(guess)) guess.fill(0);
      if (exact && intercept) guess[0] = mean(values.subarray(start, end));
      return [guess];
    },
    deviance(loss, rows) {
      const variance = dispersion(loss, rows);
      return rows * (Math.log(2 * Math.PI * variance) + 2 * Math.log(scale)) + loss / variance;
    },
    describe(parameters, loss, rows, errors) {
      const ar = Array.from(parameters.subarray(firstAr, firstMa));
      // The exact model's first parameter is the mean.
      const constant = exact ? parameters[0] * (1 - sum(ar)) : parameters[0];
      return {
        ar,
        ma: Array.from(parameters.subarray(firstMa)),
        standardErrors: errors?.slice(firstAr) ?? null,
        intercept: centre * (1 - sum(ar)) + (intercept ? scale * constant : 0),
        noise: scale * Math.sqrt((exact?.squares(parameters, loss, rows) ?? loss) / rows),
      };
    },
  };
}

/** A search fits about rows² segments, each in time rows × coefficients². */
function exactLimit(coefficients: number): RecursiveCost["limit"] {
  const values = Math.floor(MOST_EXACT_VALUES * Math.min(1, (2 / coefficients) ** (2 / 3)));
  return { values, subject: "The cost arma with `likelihood` exact, at these orders," };
}

/**
 * -2 log-likelihood of a Gaussian ARMA model; by default given the rows before the segment and no
 * shocks there.
 *
 * @example
 * const { series } = simulateVar([[[[0.9]]], [[[-0.9]]]], { rows: 200, changePoints: [120] });
 * optimal(series, { cost: arma({ order: 1 }) }).changePoints; // => [ 117 ]
 */
export const arma = /* @__PURE__ */ defineCost({
  id: "arma",
  summary: "Changes in an ARMA, MA or ARIMA model of each column",
  options,
  prepare(series, settings) {
    const { order, maOrder, refit } = settings;
    if (order === 0 && maOrder === 0)
      throw invalidOption("order", order, "at least 1 where `maOrder` is 0");
    const orders = order === "auto" ? [0, 1, 2, 3, 4, 5].slice(maOrder === 0 ? 1 : 0) : [order];
    const [first, ...rivals] = sharingsOf(settings);
    return prepareRecursive(series, {
      id: "arma",
      orders,
      limit:
        settings.likelihood === "exact" ? exactLimit(Math.max(...orders) + maOrder) : undefined,
      refit,
      warnings: unitRootWarnings(
        series.columns.map((column) => differenced(column, settings.differences)),
      ),
      usualSize: (degrees) => Math.max(20, 5 * degrees),
      build: (column, lags, deepest) => armaModel(column, lags, deepest, settings, first),
      estimates: first,
      rivals: rivals.map((sharing) => ({
        estimates: sharing,
        shared:
          Number(sharing.level !== first.level) + Number(sharing.sharedNoise !== first.sharedNoise),
        build: (column, lags) => armaModel(column, lags, lags, settings, sharing),
      })),
    });
  },
});
