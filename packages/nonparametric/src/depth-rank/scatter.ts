import type { Matrix } from "@breakline/core-linalg";
import { cholesky, rowOf, solveLower, zeros } from "@breakline/core-linalg/internal";

/** With fewer rows than this for each column, a covariance is too noisy to invert as it is. */
export const ROWS_A_COLUMN = 5;
const LEAST_SHRINKAGE = 0.01;
/** In units of each column's MAD. */
const LEAST_VARIANCE = 1e-12;
const SINGULAR = 1e-10;

export interface Scatter {
  readonly centre: Float64Array;
  /** The Cholesky factor of the covariance. */
  readonly factor: Matrix;
  /** Whether the covariance had to be shrunk towards its diagonal. */
  readonly isShrunk: boolean;
}

function momentsOf(sample: Matrix, subset: Int32Array): [Float64Array, Matrix] {
  const { columns: width, data } = sample;
  const centre = new Float64Array(width);
  for (const row of subset) for (let j = 0; j < width; j++) centre[j] += data[row * width + j];
  for (let j = 0; j < width; j++) centre[j] /= subset.length;
  const covariance = zeros(width, width);
  const products = covariance.data;
  const gaps = new Float64Array(width);
  for (const row of subset) {
    for (let j = 0; j < width; j++) {
      const gap = (gaps[j] = data[row * width + j] - centre[j]);
      for (let k = 0; k <= j; k++) products[j * width + k] += gap * gaps[k];
    }
  }
  for (let i = 0; i < products.length; i++) products[i] /= Math.max(1, subset.length - 1);
  return [centre, covariance];
}

function shrunkFactor({ rows: width, data }: Matrix, share: number): Matrix {
  const shrunk = data.map((entry, i) =>
    i % (width + 1) === 0 ? Math.max(entry, LEAST_VARIANCE) : (1 - share) * entry,
  );
  const factor = cholesky({ rows: width, columns: width, data: shrunk });
  if (!factor) throw new RangeError("A shrunk covariance is not positive definite.");
  return factor;
}

export function allRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/** The mean and covariance of some rows of a sample. */
export function fitScatter(sample: Matrix, subset = allRows(sample.rows)): Scatter {
  const [centre, covariance] = momentsOf(sample, subset);
  const isAmple = sample.rows >= ROWS_A_COLUMN * sample.columns;
  const factor = isAmple ? cholesky(covariance, undefined, SINGULAR) : undefined;
  if (factor) return { centre, factor, isShrunk: false };
  const share = Math.min(1, Math.max(LEAST_SHRINKAGE, sample.columns / sample.rows));
  return { centre, factor: shrunkFactor(covariance, share), isShrunk: true };
}

/** The sample in coordinates in which the scatter has mean 0 and the identity for a covariance. */
export function whitenRows(sample: Matrix, { centre, factor }: Scatter): Matrix {
  const data = sample.data.map((value, i) => value - centre[i % sample.columns]);
  const whitened = { ...sample, data };
  for (let row = 0; row < sample.rows; row++) solveLower(factor, rowOf(whitened, row));
  return whitened;
}

/** Each row's squared Mahalanobis distance from the centre. */
export function squaredDistances(sample: Matrix, { centre, factor }: Scatter): Float64Array {
  const { rows, columns: width, data } = sample;
  const squares = new Float64Array(rows);
  const gaps = new Float64Array(width);
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < width; j++) gaps[j] = data[row * width + j] - centre[j];
    solveLower(factor, gaps);
    for (let j = 0; j < width; j++) squares[row] += gaps[j] * gaps[j];
  }
  return squares;
}
