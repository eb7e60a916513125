import { gram, multiply, type Matrix } from "@breakline/core-linalg";
import { dot, rowOf, submatrix, zeros } from "@breakline/core-linalg/internal";
import type { Moments } from "@breakline/solvers";
import { residualScatter } from "@breakline/solvers/internal";

/**
 * For the companion matrix A of coefficients laid out lag after lag: the limit of ‖Aⁿ‖^(1/n), which
 * repeated squaring reaches without complex eigenvalues, and a multiple of that high power of A.
 */
function highPower(coefficients: Matrix, order: number): { radius: number; power: Matrix } {
  const width = coefficients.rows;
  const size = width * order;
  let power = zeros(size, size);
  for (let i = 0; i < size; i++) {
    if (i < width) power.data.set(rowOf(coefficients, i).subarray(0, size), i * size);
    else power.data[i * size + i - width] = 1;
  }
  const squarings = size > 100 ? 12 : 30;
  let logRadius = 0;
  for (let step = 0; step <= squarings; step++) {
    const norm = Math.sqrt(dot(power.data, power.data));
    if (norm === 0) return { radius: 0, power };
    logRadius += Math.log(norm) / 2 ** step;
    for (let cell = 0; cell < power.data.length; cell++) power.data[cell] /= norm;
    power = multiply(power, power);
  }
  return { radius: Math.exp(logRadius), power };
}

/** Of the companion matrix of coefficients laid out lag after lag; a VAR is stable below 1. */
export function spectralRadius(coefficients: Matrix, order: number): number {
  return highPower(coefficients, order).radius;
}

/**
 * The share of its sum of squares that the fit leaves unexplained in its slowest mode: the mix of
 * columns and lags that belongs to the largest root. It is near 0 where that mode really wanders.
 */
export function slowestModeResidual(moments: Moments, coefficients: Matrix, order: number): number {
  // The rows of a high power lie along that mix, whether the root is real or one of a complex pair.
  const weights = gram(highPower(coefficients, order).power);
  const atFirstLag = submatrix(
    weights,
    Array.from({ length: coefficients.rows }, (_, i) => i),
  );
  const unexplained = dot(atFirstLag.data, residualScatter(moments, coefficients).data);
  return unexplained / dot(weights.data, moments.gram.data);
}
