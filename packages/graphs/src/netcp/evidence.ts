import { invalidOption, type Column } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { madNoise } from "@breakline/core-stats";
import { logGamma, rescale } from "@breakline/core-stats/internal";
import { LOG_TWO_PI } from "../shared/g-wishart.js";
import type { NetcpOptions } from "./options.js";

/** A regression of one series on its lags and a constant, with normal priors about zero. */
export interface Regression {
  readonly rows: number;
  /** Of each coefficient, in units of the noise variance. */
  readonly priorVariances: readonly number[];
  /** Whether the noise variance is 1, rather than inverse gamma with shape and scale 1. */
  readonly isNoiseKnown: boolean;
  /** For each prefix of the rows: those present, then the lower triangle of the sums of products. */
  readonly sums: Float64Array;
}

export type LogEvidence = (start: number, end: number) => number;

/** Of a column's sd. Below it, the running sums would lose the noise to rounding. */
const LEAST_NOISE = 1e-4;

/** `regressors` gives a row's covariates and then its value. A row with a NaN says nothing. */
export function sumRegression(
  rows: number,
  regressors: (row: number) => number[],
  prior: Pick<Regression, "priorVariances" | "isNoiseKnown">,
): Regression {
  const size = prior.priorVariances.length + 1;
  const stride = 1 + (size * (size + 1)) / 2;
  const sums = new Float64Array((rows + 1) * stride);
  for (let row = 0; row < rows; row++) {
    let at = (row + 1) * stride;
    sums.copyWithin(at, at - stride, at);
    const values = regressors(row);
    if (values.some(Number.isNaN)) continue;
    sums[at++]++;
    for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) sums[at++] += values[i] * values[j];
  }
  return { ...prior, rows, sums };
}

export function buildRegression({ name, values }: Column, options: NetcpOptions): Regression {
  const [centre, sd] = meanAndSd(values);
  const isNoiseKnown = options.family === "mean";
  const isPaper = options.preset === "paper" && !isNoiseKnown;
  const estimate = isPaper ? sd : madNoise(values.filter((value) => !Number.isNaN(value))) || sd;
  const noise = Math.max(LEAST_NOISE * sd, options.noise ?? estimate);
  const scaled = rescale(values, centre, noise);
  const spread = Math.max(1, (sd / noise) ** 2 - Number(isNoiseKnown));
  const levelVariance = options.levelSd ? (options.levelSd / noise) ** 2 : spread;
  if (!(levelVariance > 1e-20 && levelVariance < 1e20)) {
    throw invalidOption("levelSd", options.levelSd, `of a size like that of column "${name}"`);
  }
  const order = isNoiseKnown ? 0 : options.order;
  if (isPaper && order === 0)
    throw invalidOption("order", order, "at least 1 under the paper's `preset`");
  // With zeros before row 0, as in the paper, a series that starts far from its mean would jump.
  const lags = (row: number): number[] =>
    Array.from({ length: order }, (_, lag) => scaled[row - lag - 1] ?? (isPaper ? 0 : NaN));
  const constant = isPaper ? [] : [1];
  const priorVariances = [
    ...new Array<number>(order).fill(1),
    ...constant.map(() => levelVariance),
  ];
  return sumRegression(values.length, (row) => [...lags(row), ...constant, scaled[row]], {
    priorVariances,
    isNoiseKnown,
  });
}

/** The log marginal likelihood of the rows `[start, end)`. */
export function evidenceOf({ rows, priorVariances, isNoiseKnown, sums }: Regression): LogEvidence {
  const last = priorVariances.length;
  const stride = sums.length / (rows + 1);
  const byCount = new Float64Array(rows + 1).map(
    (_, count) => (isNoiseKnown ? 0 : logGamma(1 + count / 2)) - (count / 2) * LOG_TWO_PI,
  );
  const [unit, scaledRow, pivots] = [stride, last + 1, last + 1].map(
    (length) => new Float64Array(length),
  );
  const precisions = Float64Array.from(priorVariances, (variance) => 1 / variance);
  return (start, end) => {
    const before = start * stride;
    const after = end * stride;
    let volume = 1;
    // An LDLᵀ factorisation, whose last pivot is the residual sum of squares.
    for (let i = 0, at = 1; i <= last; i++, at++) {
      let pivot = sums[after + at + i] - sums[before + at + i];
      for (let j = 0; j < i; j++, at++) {
        let rest = sums[after + at] - sums[before + at];
        for (let k = 0, above = 1 + (j * (j + 1)) / 2; k < j; k++)
          rest -= scaledRow[k] * unit[above + k];
        scaledRow[j] = rest;
        unit[at] = rest / pivots[j];
        pivot -= rest * unit[at];
      }
      pivots[i] = Math.max(0, pivot) + (i < last ? precisions[i] : 0);
      if (i < last) volume *= pivots[i] / precisions[i];
    }
    const count = sums[after] - sums[before];
    const misfit = isNoiseKnown
      ? pivots[last] / 2
      : (1 + count / 2) * Math.log(1 + pivots[last] / 2);
    return byCount[count] - 0.5 * Math.log(volume) - misfit;
  };
}
