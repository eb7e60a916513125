import { extendHull, stepGain, type SumHull } from "../sum-hull.js";
import type { Peak } from "./contrast.js";

const emptyHull = (): SumHull => ({ lengths: [], sums: [] });

/**
 * The largest step contrast of any column, in intervals that grow from `anchor`, from the hulls of
 * the cumulative sums. Widths must not fall from call to call.
 */
export function hullScan(
  columns: readonly Float64Array[],
  anchor: number,
  direction: 1 | -1,
): (width: number) => Peak {
  const firstRow = direction > 0 ? anchor : anchor - 1;
  const paths = columns.map((values) => ({ values, sum: 0, hulls: [emptyHull(), emptyHull()] }));
  let covered = 0;
  return (width) => {
    let largest = 0;
    let bestLength = 1;
    for (const path of paths) {
      const { values, hulls } = path;
      for (let length = covered; length < width; length++) {
        if (length > 0) {
          extendHull(hulls[0], 1, length, path.sum);
          extendHull(hulls[1], -1, length, path.sum);
        }
        path.sum += values[firstRow + direction * length] - values[firstRow];
      }
      for (const hull of hulls) {
        for (let vertex = 0; vertex < hull.lengths.length; vertex++) {
          const gain = stepGain(hull, vertex, width, path.sum / width);
          if (gain <= largest) continue;
          largest = gain;
          bestLength = hull.lengths[vertex];
        }
      }
    }
    covered = width;
    return { index: anchor + direction * bestLength, contrast: Math.sqrt(largest) };
  };
}
