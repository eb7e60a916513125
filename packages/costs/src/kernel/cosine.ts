import { defineCost, type Series } from "@breakline/core";
import { kernelPenaltyScale } from "./chance-gain.js";
import { featureProduct, featureScatter } from "./random-features.js";

/** Each row scaled to length 1. A row of zeros has no direction, and stays as it is. */
function directions({ rows, columns }: Series): Float64Array[] {
  const units = columns.map(() => new Float64Array(rows));
  for (let row = 0; row < rows; row++) {
    let largest = 0;
    for (const { values } of columns) largest = Math.max(largest, Math.abs(values[row]));
    if (largest === 0) continue;
    let squares = 0;
    for (const { values } of columns) squares += (values[row] / largest) ** 2;
    const length = Math.sqrt(squares);
    for (let j = 0; j < units.length; j++)
      units[j][row] = columns[j].values[row] / largest / length;
  }
  return units;
}

/**
 * The kernel cost for the cosine of the angle between rows. Its features are their directions.
 *
 * @example
 * const rows = [[1, 0], [2, 0], [3, 0], [0, 1], [0, 2], [0, 3]];
 * optimal(rows, { cost: cosine(), changes: 1 }).changePoints; // => [ 3 ]
 */
export const cosine = /* @__PURE__ */ defineCost({
  id: "cosine",
  summary: "A change in the direction of rows, whatever their length: embeddings, spectra, shares",
  options: {},
  prepare(series) {
    const units = directions(series);
    const message = "The cost cosine sees only the signs of a single column. Try the cost rbf.";
    return {
      ...featureScatter(units),
      minSize: 1,
      defaultMinSize: 2,
      parameterCount: 1,
      splittingNeverRaises: true,
      neverNegative: true,
      penaltyScale: kernelPenaltyScale(series.rows, (a, b) => featureProduct(units, a, b)),
      warnings: units.length === 1 ? [{ code: "single-column", message }] : [],
    };
  },
});
