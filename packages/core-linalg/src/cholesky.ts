import { identity, rowOf, zeros, type Matrix } from "./matrix.js";

/**
 * The lower triangular L with LLᵀ = `matrix`, of which only the lower triangle is read; undefined
 * where a pivot is not above `tolerance` times its diagonal entry. `out` may be `matrix` itself.
 */
export function cholesky(
  matrix: Matrix,
  out: Matrix = zeros(matrix.rows, matrix.rows),
  tolerance = 0,
): Matrix | undefined {
  const size = matrix.rows;
  const factor = out.data;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = matrix.data[i * size + j];
      let rest = entry;
      for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
      if (j < i) factor[i * size + j] = rest / factor[j * size + j];
      else if (rest > tolerance * entry && rest > 0) factor[i * size + i] = Math.sqrt(rest);
      else return undefined;
    }
    for (let j = i + 1; j < size; j++) factor[i * size + j] = 0;
  }
  return out;
}

/** Overwrites `vector` with L⁻¹ vector. */
export function solveLower({ rows: size, data }: Matrix, vector: Float64Array): Float64Array {
  for (let i = 0; i < size; i++) {
    let rest = vector[i];
    for (let k = 0; k < i; k++) rest -= data[i * size + k] * vector[k];
    vector[i] = rest / data[i * size + i];
  }
  return vector;
}

/** Overwrites `vector` with L⁻ᵀ vector. */
export function solveLowerTransposed(
  { rows: size, data }: Matrix,
  vector: Float64Array,
): Float64Array {
  for (let i = size - 1; i >= 0; i--) {
    vector[i] /= data[i * size + i];
    for (let k = 0; k < i; k++) vector[k] -= data[i * size + k] * vector[i];
  }
  return vector;
}

/** Overwrites `vector` with (LLᵀ)⁻¹ vector. */
export function solveCholesky(factor: Matrix, vector: Float64Array): Float64Array {
  return solveLowerTransposed(factor, solveLower(factor, vector));
}

/** (LLᵀ)⁻¹. */
export function invertCholesky(factor: Matrix): Matrix {
  const inverse = identity(factor.rows);
  for (let i = 0; i < factor.rows; i++) solveCholesky(factor, rowOf(inverse, i));
  return inverse;
}

/** ln det(LLᵀ). */
export function logDeterminant({ rows: size, data }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += Math.log(data[i * size + i]);
  return 2 * sum;
}

/**
 * The indices of the variables that earlier ones do not determine, given their covariance: those
 * that keep more than `tolerance` of their variance after regression on the ones kept before.
 */
export function independentColumns(covariance: Matrix, tolerance = 1e-10): number[] {
  const size = covariance.rows;
  const kept: number[] = [];
  const factorRows: number[][] = [];
  for (let candidate = 0; candidate < size; candidate++) {
    const variance = covariance.data[candidate * size + candidate];
    const row: number[] = [];
    let unexplained = variance;
    kept.forEach((other, j) => {
      let rest = covariance.data[candidate * size + other];
      for (let k = 0; k < j; k++) rest -= row[k] * factorRows[j][k];
      row.push(rest / factorRows[j][j]);
      unexplained -= row[j] ** 2;
    });
    if (unexplained <= tolerance * variance) continue;
    kept.push(candidate);
    factorRows.push([...row, Math.sqrt(unexplained)]);
  }
  return kept;
}
