import { multiply, type Matrix } from "@breakline/core-linalg";
import { cholesky, invertCholesky, zeros } from "@breakline/core-linalg/internal";

/**
 * A complex p × p matrix, stored as the real matrix [[Re, −Im], [Im, Re]]. Products and inverses
 * carry over, and the transpose is the conjugate transpose.
 */
export type RealForm = Matrix;

export function realPart({ columns, data }: RealForm, a: number, b: number): number {
  return data[a * columns + b];
}

export function imaginaryPart({ columns, data }: RealForm, a: number, b: number): number {
  return data[(columns / 2 + a) * columns + b];
}

function setEntry(matrix: RealForm, a: number, b: number, real: number, imaginary: number): void {
  const { columns, data } = matrix;
  const width = columns / 2;
  data[a * columns + b] = data[(width + a) * columns + width + b] = real;
  data[(width + a) * columns + b] = imaginary;
  data[a * columns + width + b] = -imaginary;
}

/** Sets entry (a, b), and entry (b, a) to its conjugate. */
export function setHermitian(
  matrix: RealForm,
  a: number,
  b: number,
  real: number,
  imaginary: number,
): void {
  setEntry(matrix, a, b, real, a === b ? 0 : imaginary);
  if (a !== b) setEntry(matrix, b, a, real, -imaginary);
}

export function product(first: Matrix, ...others: Matrix[]): Matrix {
  return others.reduce((left, right) => multiply(left, right), first);
}

/** left + factor × right. */
export function addScaled(left: Matrix, right: Matrix, factor: number): Matrix {
  return { ...left, data: left.data.map((value, i) => value + factor * right.data[i]) };
}

/** Entry (a, b) times the factors of a and b. */
export function scaleChannels(matrix: RealForm, factors: ArrayLike<number>): RealForm {
  const size = matrix.rows;
  const scaled = zeros(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const factor = factors[i % factors.length] * factors[j % factors.length];
      scaled.data[i * size + j] = matrix.data[i * size + j] * factor;
    }
  }
  return scaled;
}

/** Undefined where the matrix is singular, or nearly so. */
export function invertDefinite(matrix: Matrix): Matrix | undefined {
  const factor = cholesky(matrix, undefined, 1e-10);
  return factor && invertCholesky(factor);
}
