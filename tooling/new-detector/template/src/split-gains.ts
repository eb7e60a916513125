import { mean, riceNoise } from "@breakline/core-stats";

/** By row, what a step there would save in -2 log-likelihood. */
export function splitGains(values: Float64Array): Float64Array {
  const rows = values.length;
  const centre = mean(values);
  // Neighbouring differences give a noise that the step itself barely inflates.
  const noise = riceNoise(values);
  const gains = new Float64Array(rows);
  let sumBefore = 0;
  for (let row = 1; row < rows; row++) {
    sumBefore += (values[row - 1] - centre) / noise;
    gains[row] = (sumBefore * sumBefore * rows) / (row * (rows - row));
  }
  return gains;
}
