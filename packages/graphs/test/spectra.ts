import { cholesky, invertCholesky } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { smoothPeriodogram, transformColumns } from "../src/spectral/periodogram.js";
import { addScaled } from "../src/spectral/real-form.js";

/** Column 0 follows column 1 by one row, with the given weight. */
export function lagged(seed, rows, width, weight) {
  const random = createRandom(seed);
  const table = [Array.from(random.normals(width))];
  while (table.length < rows) {
    const last = table.at(-1);
    table.push(
      last.map((value, j) => 0.3 * value + random.normal() + (j === 0 ? weight * last[1] : 0)),
    );
  }
  return table;
}

export function spectrumOf(table, frequency = 0.2, halfWidth = 20) {
  const columns = table[0].map((_, j) => Float64Array.from(table, (row) => row[j]));
  return smoothPeriodogram(
    transformColumns(columns, () => {}),
    frequency,
    halfWidth,
  );
}

export const invert = (matrix) => invertCholesky(cholesky(matrix));
export const largestGap = (a, b) => Math.max(...addScaled(a, b, -1).data.map(Math.abs));
export const [before, after] = [lagged(1, 400, 3, 0.9), lagged(2, 301, 3, -0.9)];
export const [first, second] = [spectrumOf(before), spectrumOf(after)];
export const exact = addScaled(invert(first.density), invert(second.density), -1);
export const pair = { first, second, scales: new Float64Array(3).fill(1) };
