import { fromRows, type Matrix } from "@breakline/core-linalg";
import { cholesky, independentColumns, solveLower } from "@breakline/core-linalg/internal";
import { differences, meanProducts } from "@breakline/core-stats/internal";

/**
 * The covariance of the noise from neighbouring rows: Σ ΔxΔxᵀ / (2(n − 1)).
 *
 * @example
 * riceCovariance([Float64Array.of(0, 2, 0)]).data[0]; // => 2
 */
export function riceCovariance(columns: readonly Float64Array[]): Matrix {
  const products = meanProducts(columns.map(differences));
  return { ...products, data: products.data.map((product) => product / 2) };
}

/** Combinations of the columns that turn `covariance` into the identity; collinear ones drop out. */
export function whiten(columns: readonly Float64Array[], covariance: Matrix): Float64Array[] {
  const kept = independentColumns(covariance);
  const factor = cholesky(
    fromRows(kept.map((i) => kept.map((j) => covariance.data[i * covariance.columns + j]))),
  );
  if (!factor) throw new RangeError("The covariance is not positive definite.");
  const rows = columns[0].length;
  const whitened = kept.map(() => new Float64Array(rows));
  const vector = new Float64Array(kept.length);
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < kept.length; j++) vector[j] = columns[kept[j]][row];
    solveLower(factor, vector);
    for (let j = 0; j < kept.length; j++) whitened[j][row] = vector[j];
  }
  return whitened;
}
