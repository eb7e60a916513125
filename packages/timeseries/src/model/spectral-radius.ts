import { dot, multiply, rowOf, zeros, type Matrix } from "@breakline/core-linalg";

/**
 * Of the companion matrix of coefficients laid out lag after lag; a VAR is stable below 1. It is the
 * limit of ‖Aⁿ‖^(1/n), which repeated squaring reaches without complex eigenvalues.
 */
export function spectralRadius(coefficients: Matrix, order: number): number {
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
    if (norm === 0) return 0;
    logRadius += Math.log(norm) / 2 ** step;
    for (let cell = 0; cell < power.data.length; cell++) power.data[cell] /= norm;
    power = multiply(power, power);
  }
  return Math.exp(logRadius);
}
