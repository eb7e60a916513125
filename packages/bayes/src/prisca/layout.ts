import { invalidOption, type Series } from "@breakline/core";
import { evenCells, findCells, type Cells } from "@breakline/core-stats/internal";
import type { PriscaOptions } from "./options.js";

/** How rows are pooled into the cells that the model sees: singly, by batch, by bin or by phase. */
export interface Layout {
  /** With a period, the rows of the first cycle stand for their phases. */
  readonly cells: Cells;
  readonly cellOfRow: Int32Array;
  /** The number of rows in use in each cell, times the likelihood's power. */
  readonly counts: Float64Array;
  /** The same for their squares, none of which is taken to be below the floor. */
  sumSquares(residuals: Float64Array): Float64Array;
  /** Each row's weight in the likelihood, given each cell's precision. */
  rowWeights(precisions: Float64Array): Float64Array;
}

function poolRows(series: Series, { period, bins }: PriscaOptions): [Cells, Int32Array] {
  const cellOfRow = new Int32Array(series.rows);
  if (period === undefined) {
    const cells = findCells(series, bins);
    for (let cell = 0; cell < cells.count; cell++) {
      for (let row = cells.edges[cell]; row < cells.edges[cell + 1]; row++) cellOfRow[row] = cell;
    }
    return [cells, cellOfRow];
  }
  if (bins !== undefined || series.batch) {
    throw invalidOption("period", period, "left out when `bins` or `batch` is set");
  }
  if (period > series.rows) {
    throw invalidOption("period", period, `at most ${series.rows}, the number of rows`);
  }
  return [evenCells(period, period), cellOfRow.map((_, row) => row % period)];
}

/** A row is in use where it and the `lags` rows before it are present. */
export function createLayout(
  series: Series,
  options: PriscaOptions,
  lags: number,
  floor: number,
): Layout {
  const { values } = series.columns[0];
  const [cells, cellOfRow] = poolRows(series, options);
  const shares = new Float64Array(series.rows);
  const counts = new Float64Array(cells.count);
  for (let row = 0, run = 0; row < series.rows; row++) {
    run = Number.isNaN(values[row]) ? 0 : run + 1;
    shares[row] = run > lags ? options.power : 0;
    counts[cellOfRow[row]] += shares[row];
  }
  return {
    cells,
    cellOfRow,
    counts,
    sumSquares(residuals) {
      const squares = new Float64Array(cells.count);
      for (let row = 0; row < shares.length; row++) {
        if (shares[row] === 0) continue;
        squares[cellOfRow[row]] += shares[row] * Math.max(floor, residuals[row] ** 2);
      }
      return squares;
    },
    rowWeights: (precisions) => shares.map((share, row) => share * precisions[cellOfRow[row]]),
  };
}
