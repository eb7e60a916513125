import type { Detection, Series } from "@breakline/core";
import { fittedLine, rowPositions } from "@breakline/core/internal";
import { positionOf, type Axis } from "./axis.js";
import { corners, rounded, thin, type Points } from "./thin.js";

/** A fit that is straight over rows bends over uneven times; this many points follow it. */
const POINTS_A_SLOPE = 16;

/** The fitted level of the column at `position` in the detection's columns, broken at each change. */
function segmentFit(
  { segments }: Detection,
  axis: Axis,
  spacing: Float64Array,
  position: number,
): Points {
  const points: Points = { xs: [], ys: [] };
  function add(row: number, value: number | null): void {
    points.xs.push(positionOf(axis, row));
    points.ys.push(value);
  }
  for (const { start, end, parameters } of segments) {
    const ends = fittedLine(parameters, position);
    if (!ends?.every(Number.isFinite)) continue;
    const [first, last] = ends;
    if (first === last || end - start < 2) {
      add(start - 0.5, first);
      add(end - 0.5, last);
    } else {
      const steps = Math.min(POINTS_A_SLOPE, end - 1 - start);
      for (let step = 0; step <= steps; step++) {
        const row = start + Math.round((step * (end - 1 - start)) / steps);
        const share = (spacing[row] - spacing[start]) / (spacing[end - 1] - spacing[start]);
        add(row, first + share * (last - first));
      }
    }
    add(end - 0.5, null);
  }
  return points;
}

/** A panel's values over rows as a line over the axis, of at most `most` points. */
export function panelLine(
  { values, rows }: { values: ArrayLike<number | null>; rows?: ArrayLike<number> },
  axis: Axis,
  most: number,
): Points {
  const positions = rows ? Float64Array.from(rows, (row) => positionOf(axis, row)) : axis.positions;
  const { xs, ys } = corners(positions, values);
  return rounded(thin(ys, xs, most));
}

/** Each shown column's fit: the method's own curve where it gives one. */
export function columnFits(
  detection: Detection,
  shown: Series,
  axis: Axis,
  most: (column: number) => number,
): Points[] {
  const overlays = (detection.details.panels ?? []).flatMap((panel) =>
    panel.kind === "curve" && panel.overlay ? panel.lines : [],
  );
  const spacing = rowPositions(shown).values;
  return shown.columns.map(({ name }, column) => {
    const overlay = overlays.find((line) => line.name === name);
    if (overlay) return panelLine(overlay, axis, most(column));
    const { xs, ys } = segmentFit(detection, axis, spacing, detection.columns.indexOf(name));
    return rounded(thin(ys, xs, most(column)));
  });
}
