import { meanAndSd } from "@breakline/core/internal";
import { autocovariances, autoregression, meanProducts } from "@breakline/core-stats/internal";
import { rescale, standardise } from "@breakline/core-stats/internal";
import type { Sides } from "./segments.js";

const MOST_LAGS = 8;
const CLIPPING_SDS = 2.5;

function join([first, second]: readonly Float64Array[]): Float64Array {
  const joined = new Float64Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

function whitenColumn(sides: readonly Float64Array[]): Float64Array[] {
  const moments = sides.map((values) => meanAndSd(values));
  const unit = Math.max(...moments.map(([, sd]) => sd)) || 1;
  const centred = sides.map((values, side) => rescale(values, moments[side][0], unit));
  const pooled = join(centred);
  const { coefficients } = autoregression(autocovariances(pooled, MOST_LAGS), pooled.length);
  const residuals = centred.map((values) =>
    values.map((value, row) =>
      coefficients.reduce(
        (rest, weight, k) => (row > k ? rest - weight * values[row - 1 - k] : rest),
        value,
      ),
    ),
  );
  const limit = CLIPPING_SDS * meanAndSd(join(residuals))[1];
  return residuals.map((values) => values.map((value) => Math.max(-limit, Math.min(limit, value))));
}

/**
 * The spectral tests assume Gaussian rows and a spectrum that is flat within each window. So each
 * column is filtered by one autoregression for both sides, which leaves equal links equal, and its
 * largest residuals are clipped.
 */
export function whiten([before, after]: Sides): Sides {
  const whitened = before.columns.map(({ values }, j) =>
    whitenColumn([values, after.columns[j].values]),
  );
  const [first, second] = [before, after].map(({ rows, columns }, side) => ({
    rows,
    columns: columns.map(({ name }, j) => ({ name, values: whitened[j][side] })),
  }));
  return [first, second];
}

/** The fourth cumulant of two standardised columns: 0 if Gaussian, and more where bursts coincide. */
export function burstiness([before, after]: Sides): (first: string, second: string) => number {
  const places = new Map(before.columns.map(({ name }, j) => [name, j]));
  const scores = before.columns.map(
    ({ values }, j) => standardise(join([values, after.columns[j].values])).values,
  );
  const products = meanProducts(scores).data;
  const squares = meanProducts(scores.map((values) => values.map((value) => value * value))).data;
  return (first, second) => {
    const at = (places.get(first) ?? 0) * scores.length + (places.get(second) ?? 0);
    return Math.max(0, squares[at] - 1 - 2 * products[at] ** 2);
  };
}
