import { invalidInput, type Column, type Series } from "@breakline/core";
import type { ChangePoints } from "../metrics/change-points.js";
import { plantedSegments } from "./signals.js";

/**
 * Gives one row: a number, or a value for each column. `lag(back, column)` reads an earlier row,
 * and is 0 before the first.
 */
export type RowDraw = (
  segment: number,
  row: number,
  lag: (back: number, column?: number) => number,
) => number | ArrayLike<number>;

/** A series with the columns x1, x2, … */
export function seriesOfColumns(columns: readonly Float64Array[]): Series {
  const named = columns.map((values, j): Column => ({ name: `x${j + 1}`, values }));
  return { rows: columns[0].length, columns: named };
}

/**
 * Builds a series row by row. With `response`, the first value of each row is the response, y.
 *
 * @example
 * drawSeries(4, [2], (segment) => 10 * segment).columns[0].values.join(); // => 0,0,10,10
 */
export function drawSeries(
  rows: number,
  changePoints: ChangePoints,
  draw: RowDraw,
  { response = false }: { readonly response?: boolean } = {},
): Series {
  let columns: Float64Array[] = [];
  let row = 0;
  const lag = (back: number, column = 0): number => (row < back ? 0 : columns[column][row - back]);
  plantedSegments(rows, changePoints).forEach(([, end], segment) => {
    for (; row < end; row++) {
      const drawn = draw(segment, row, lag);
      const cells = typeof drawn === "number" ? [drawn] : drawn;
      if (row === 0) columns = Array.from(cells, () => new Float64Array(rows));
      if (cells.length !== columns.length) {
        const message = `Row ${row} has ${cells.length} values, but row 0 has ${columns.length}.`;
        throw invalidInput(message, { row });
      }
      for (let j = 0; j < cells.length; j++) columns[j][row] = cells[j];
    }
  });
  if (!response) return { ...seriesOfColumns(columns), rows };
  const covariates = columns.length > 1 ? seriesOfColumns(columns.slice(1)).columns : [];
  return { rows, columns: covariates, response: [{ name: "y", values: columns[0] }] };
}
