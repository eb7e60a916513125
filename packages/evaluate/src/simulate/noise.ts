import { invalidOption } from "@breakline/core";
import { fromRows, type Matrix } from "@breakline/core-linalg";
import { cholesky, multiplyVector } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";

const BURN_IN = 500;

/**
 * Autoregressive noise, run in first so that it starts in its steady state. `coefficients[0]` is
 * for lag 1, and innovations are standard normal unless `innovation` draws them.
 *
 * @example
 * arNoise(createRandom(1), 100, [0.8]).length; // => 100
 */
export function arNoise(
  random: Random,
  rows: number,
  coefficients: readonly number[],
  innovation: () => number = () => random.normal(),
): Float64Array {
  const values = new Float64Array(BURN_IN + rows);
  for (let row = 0; row < values.length; row++) {
    let value = innovation();
    for (let lag = 1; lag <= Math.min(row, coefficients.length); lag++) {
      value += coefficients[lag - 1] * values[row - lag];
    }
    values[row] = value;
  }
  return values.slice(BURN_IN);
}

function byDistance(size: number, entry: (distance: number) => number): Matrix {
  const indices = Array.from({ length: size }, (_, i) => i);
  return fromRows(indices.map((i) => indices.map((j) => entry(Math.abs(i - j)))));
}

/**
 * Unit variances, and a correlation of `correlation` to the power of the columns' distance.
 *
 * @example
 * toRows(toeplitzCovariance(3, 0.5))[0]; // => [ 1, 0.5, 0.25 ]
 */
export function toeplitzCovariance(size: number, correlation: number): Matrix {
  return byDistance(size, (distance) => correlation ** distance);
}

/**
 * Unit variances, and the same correlation for every pair of columns.
 *
 * @example
 * toRows(equicorrelatedCovariance(3, 0.5))[0]; // => [ 1, 0.5, 0.5 ]
 */
export function equicorrelatedCovariance(size: number, correlation: number): Matrix {
  return byDistance(size, (distance) => (distance === 0 ? 1 : correlation));
}

/**
 * Returns a function that draws one row with mean 0 and this covariance.
 *
 * @example
 * multivariateNormal(toeplitzCovariance(3, 0.5))(createRandom(1)).length; // => 3
 */
export function multivariateNormal(covariance: Matrix): (random: Random) => Float64Array {
  const factor = covariance.rows === covariance.columns ? cholesky(covariance) : undefined;
  if (!factor) throw invalidOption("covariance", covariance, "square and positive definite");
  return (random) => multiplyVector(factor, random.normals(factor.rows));
}
