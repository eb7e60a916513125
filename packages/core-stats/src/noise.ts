import { differences } from "./moments.js";
import { mad, quantile } from "./order.js";

// These estimate the sd of the noise from neighbouring rows, so that changes in level barely
// affect them. Each gives 0 only where there is no variation to measure.

function meanAbsoluteDifference(values: Float64Array): number {
  let total = 0;
  for (let i = 1; i < values.length; i++) total += Math.abs(values[i] - values[i - 1]);
  return total / Math.max(1, values.length - 1);
}

function squaredDifferences(values: Float64Array): number {
  // Two at a time, so that the loop does not wait on each addition.
  let total = values.length % 2 === 0 && values.length > 0 ? (values[1] - values[0]) ** 2 : 0;
  for (let i = values.length - 1; i >= 2; i -= 2) {
    const middle = values[i - 1];
    const before = middle - values[i - 2];
    const after = values[i] - middle;
    total += before * before + after * after;
  }
  return total;
}

/**
 * From the mean squared difference (Rice, "Bandwidth choice for nonparametric regression"). It
 * estimates the sd of the noise.
 *
 * @example
 * riceNoise(createRandom(1).normals(10_000)).toFixed(1); // => 1.0
 */
export function riceNoise(values: Float64Array): number {
  const pairs = 2 * (values.length - 1);
  const squares = squaredDifferences(values);
  if (squares > 1e-250 && squares < 1e250) return Math.sqrt(squares / pairs);
  // Dividing by a typical difference first keeps the squares of 1e300 and 1e-300 in range.
  const typical = meanAbsoluteDifference(values);
  if (typical === 0) return 0;
  const scaled = values.map((value) => (value - values[0]) / typical);
  return typical * Math.sqrt(squaredDifferences(scaled) / pairs);
}

/**
 * From the mean absolute difference, which is 3/2 of the scale of Laplace noise. It estimates the
 * sd of the noise.
 *
 * @example
 * laplaceNoise(createRandom(1).normals(10_000)).toFixed(1); // => 1.0
 */
export function laplaceNoise(values: Float64Array): number {
  return Math.SQRT2 * (2 / 3) * meanAbsoluteDifference(values);
}

/**
 * From the median absolute deviation of the differences, which spikes and large steps do not move.
 * Order 2 uses second differences, and so ignores bends in a trend. Where most differences are
 * equal, as in rounded or noiseless data, their mean square takes over. It estimates the sd of the
 * noise.
 *
 * @example
 * madNoise(createRandom(1).normals(10_000)).toFixed(1); // => 1.0
 */
export function madNoise(values: Float64Array, order: 1 | 2 = 1): number {
  const source = order === 1 ? values : differences(values);
  const inflation = order === 1 ? Math.SQRT2 : Math.sqrt(6);
  const meanSquareBased = (riceNoise(source) * Math.SQRT2) / inflation;
  const robust = mad(differences(source)) / inflation;
  // A far smaller figure is the rounding error of values that are meant to be equal,
  if (robust > 1e-9 * meanSquareBased) return robust;
  // unless the mean square comes from a few wild values, such as a sensor's code for a failure.
  const usualSize = Math.max(-quantile(values, 0.05), quantile(values, 0.95));
  // Wilder ones still would overflow once they are in units of the noise.
  return robust > Math.max(1e-9 * usualSize, 1e-60 * meanSquareBased) ? robust : meanSquareBased;
}
