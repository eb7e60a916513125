import type { Matrix } from "@breakline/core-linalg";
import { dot, largestEigenvalue, zeros } from "@breakline/core-linalg/internal";

type RowKernel = (first: number, second: number) => number;

const MOST_STEPS_SAMPLED = 160;
const POWER_ROUNDS = 12;
/** MBIC charges this many times ln(rows) for a change of one parameter. */
const MBIC_UNITS = 3;

/** Inner products of the steps (φ(next row) − φ(row)) / √2, at evenly spread rows. */
function stepProducts(rows: number, kernel: RowKernel): Matrix {
  const count = Math.min(MOST_STEPS_SAMPLED, Math.floor(rows / 2));
  const products = zeros(count, count);
  for (let i = 0; i < count; i++) {
    const a = Math.floor((i * rows) / count);
    for (let j = 0; j <= i; j++) {
      const b = Math.floor((j * rows) / count);
      const product = kernel(a, b) + kernel(a + 1, b + 1) - kernel(a + 1, b) - kernel(a, b + 1);
      products.data[i * count + j] = products.data[j * count + i] = product / 2;
    }
  }
  return products;
}

/**
 * The `penaltyScale` of a kernel cost. With no change, a split gains Σ λ χ²₁ over the eigenvalues λ
 * of the noise in feature space, which neighbouring rows reveal. The scale puts MBIC at the level
 * that this exceeds with chance at most 1 / rows (Laurent and Massart, "Adaptive estimation of a
 * quadratic functional by model selection").
 */
export function kernelPenaltyScale(rows: number, kernel: RowKernel): number {
  let total = 0;
  for (let row = 1; row < rows; row++) {
    total += (kernel(row, row) + kernel(row - 1, row - 1)) / 2 - kernel(row - 1, row);
  }
  const trace = total / (rows - 1);
  if (!(trace > 1e-14)) return 1;

  const products = stepProducts(rows, kernel);
  let sampledTrace = 0;
  for (let i = 0; i < products.rows; i++) sampledTrace += products.data[i * products.rows + i];
  const shareOf = (part: number): number => (sampledTrace > 1e-14 ? part / sampledTrace : 1);
  const spread = shareOf(Math.sqrt(dot(products.data, products.data)));
  const largest = shareOf(largestEigenvalue(products, POWER_ROUNDS));
  const logRows = Math.log(rows);
  const level = trace * (1 + 2 * spread * Math.sqrt(logRows) + 2 * largest * logRows);
  return level / (MBIC_UNITS * logRows);
}
