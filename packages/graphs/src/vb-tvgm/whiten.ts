import { prefixSums } from "@breakline/core-stats/internal";
import { transformColumns } from "../spectral/periodogram.js";
import type { Signal } from "./fit.js";

/**
 * The Fourier coefficients from index 1 to just below half the rows, each over the root of its
 * column's smoothed periodogram. That keeps the zeros of the inverse spectrum.
 */
export function whitenedCoefficients(
  columns: readonly Float64Array[],
  progress: (fraction: number) => void,
): Signal {
  const count = (columns[0].length - 1) >> 1;
  const reach = Math.ceil(Math.sqrt(columns[0].length));
  return transformColumns(columns, progress).map(({ real, imaginary }) => {
    const parts = [real, imaginary].map((values) => values.subarray(1, count + 1));
    const powers = prefixSums(parts[0].map((value, k) => value ** 2 + parts[1][k] ** 2));
    const roots = parts[0].map((_, k) => {
      const [low, high] = [Math.max(0, k - reach), Math.min(count, k + reach + 1)];
      // A pure tone has no power at other frequencies.
      return Math.sqrt((powers[high] - powers[low]) / (high - low) + 1e-12 * columns[0].length);
    });
    return parts.map((values) => values.map((value, k) => value / roots[k]));
  });
}
