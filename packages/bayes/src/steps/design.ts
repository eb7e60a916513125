import { originalRow, type Series } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { madNoise, median } from "@breakline/core-stats";
import { standardise } from "@breakline/core-stats/internal";

/**
 * Rows of y = θ(t)·x + intercept + noise, with the fit of no change taken out of y. The parameter
 * in the user's units is `origin + unit · θ`. A row that is not `present` has x = y = 0.
 */
export interface Design {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly present: Float64Array;
  readonly hasIntercept: boolean;
  readonly origin: number;
  readonly unit: number;
  /** The unit of y, which is about the sd of the noise. */
  readonly noise: number;
}

/** As a share of the data's sd. Sums of squares could not resolve a smaller noise. */
const LEAST_NOISE = 1e-4;

export function meanDesign(values: Float64Array): Design {
  const origin = median(values);
  const noise = Math.max(madNoise(values), LEAST_NOISE * meanAndSd(values)[1]);
  const ones = new Float64Array(values.length).fill(1);
  const y = values.map((value) => (value - origin) / noise);
  return { x: ones, y, present: ones, hasIntercept: false, origin, unit: noise, noise };
}

/** NaN in the covariate marks a row to leave out. It is not centred: that would change the model. */
export function slopeDesign(covariate: Float64Array, response: Float64Array): Design {
  const present = covariate.map((value) => (Number.isNaN(value) ? 0 : 1));
  const xs = standardise(covariate.filter((_, row) => present[row]));
  const ys = standardise(response.filter((_, row) => present[row]));
  const tilt = xs.values.reduce((sum, x, i) => sum + x * ys.values[i], 0) / xs.values.length;
  const residuals = ys.values.map((value, i) => value - tilt * xs.values[i]);
  const spread = Math.max(meanAndSd(residuals)[1], LEAST_NOISE);
  const size = Math.hypot(...meanAndSd(covariate)) || 1;
  let next = 0;
  return {
    x: covariate.map((value, row) => (present[row] ? value / size : 0)),
    y: present.map((isPresent) => (isPresent ? residuals[next++] / spread : 0)),
    present,
    hasIntercept: true,
    origin: tilt * (ys.scale / xs.scale),
    unit: spread * (ys.scale / size),
    noise: spread * ys.scale,
  };
}

/** Each row on the one before it; undefined where fewer than three rows have one. */
export function autoregressiveDesign(series: Series): Design | undefined {
  const { values } = series.columns[0];
  const lagged = values.map((_, row) =>
    row > 0 && originalRow(series, row) === originalRow(series, row - 1) + 1
      ? values[row - 1]
      : NaN,
  );
  const pairs = lagged.filter((value) => !Number.isNaN(value)).length;
  return pairs < 3 ? undefined : slopeDesign(lagged, values);
}

export const TOO_FEW_PAIRS =
  "An autoregression needs at least three pairs of neighbouring rows with no missing value.";

/** The number of rows present, the mean of x over them, and its sum of squared deviations. */
export function covariateMoments({ x, present }: Design): {
  count: number;
  mean: number;
  scatter: number;
} {
  const kept = x.filter((_, row) => present[row]);
  const [mean, sd] = meanAndSd(kept);
  return { count: kept.length, mean, scatter: kept.length * sd * sd };
}
