import { fittedLine, rowPositions, type Detection, type Series } from "@breakline/core";
import { thin, type Points } from "./thin.js";

/** A sloping fit bends, over rows, where the times are uneven; this many points follow it. */
const POINTS_A_SLOPE = 16;

/** The fitted level of the column at `position` in the detection's columns, broken at each change. */
export function fitPoints(
  { segments }: Detection,
  shown: Series,
  position: number,
  most: number,
): Points {
  const points: Points = { rows: [], values: [] };
  let positions: Float64Array | undefined;
  function add(row: number, value: number | null): void {
    points.rows.push(row);
    points.values.push(value);
  }
  for (const { start, end, parameters } of segments) {
    const ends = fittedLine(parameters, position);
    if (!ends) continue;
    const [first, last] = ends;
    if (first === last || end - start < 2) {
      add(start - 0.5, first);
      add(end - 0.5, last);
    } else {
      positions ??= rowPositions(shown).values;
      const steps = Math.min(POINTS_A_SLOPE, end - 1 - start);
      for (let step = 0; step <= steps; step++) {
        const row = start + Math.round((step * (end - 1 - start)) / steps);
        const share = (positions[row] - positions[start]) / (positions[end - 1] - positions[start]);
        add(row, first + share * (last - first));
      }
    }
    add(end - 0.5, null);
  }
  return thin(points.values, points.rows, most);
}
