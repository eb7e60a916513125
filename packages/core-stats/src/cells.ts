import { invalidOption, type Series } from "@breakline/core";
import { rowPositions } from "@breakline/core/internal";

/**
 * The points in time between which a change may fall: single rows, batches or bins. Cell i holds
 * the rows `[edges[i], edges[i + 1])`. The first and last cells are never empty; others may be.
 */
export interface Cells {
  readonly count: number;
  readonly edges: Int32Array;
  /** For bins: where each starts on the time axis. */
  readonly binStarts?: Float64Array;
}

export const ONE_BATCH = "All the rows are in one batch, so there is nothing to split.";

/** `count` runs of rows whose lengths differ by one at most. */
export function evenCells(rows: number, count: number): Cells {
  const edges = new Int32Array(count + 1);
  for (let i = 1; i <= count; i++) edges[i] = count === rows ? i : Math.floor((i * rows) / count);
  return { count, edges };
}

function batchCells(labels: Float64Array): Cells {
  const edges = [0];
  for (let row = 1; row < labels.length; row++) {
    if (!Object.is(labels[row], labels[row - 1])) edges.push(row);
  }
  return { count: edges.length, edges: Int32Array.from([...edges, labels.length]) };
}

/** Several rows may share a time here, which `rowPositions` does not allow. */
function binPositions(series: Series): Float64Array {
  const times = series.time?.values;
  const rises = times?.every((at, row) => at >= times[Math.max(0, row - 1)]);
  return times && rises && times[series.rows - 1] > times[0] ? times : rowPositions(series).values;
}

function binCells(series: Series, count: number): Cells {
  const positions = binPositions(series);
  const width = (positions[series.rows - 1] - positions[0]) / count;
  const binStarts = new Float64Array(count).map((_, bin) => positions[0] + bin * width);
  const edges = new Int32Array(count + 1).fill(series.rows, count);
  for (let bin = 1, row = 1; bin < count; bin++) {
    while (row < series.rows - 1 && positions[row] < binStarts[bin]) row++;
    edges[bin] = row;
  }
  return { count, edges, binStarts };
}

/** Equal bins of the time axis where asked for, else runs of one batch label, else rows. */
export function findCells(series: Series, bins?: number): Cells {
  if (bins === undefined) {
    return series.batch ? batchCells(series.batch.values) : evenCells(series.rows, series.rows);
  }
  if (series.batch) throw invalidOption("bins", bins, "left out when `batch` is set");
  if (bins > series.rows) {
    throw invalidOption("bins", bins, `at most ${series.rows}, the number of rows`);
  }
  return binCells(series, bins);
}

function isRowByRow({ count, edges }: Cells): boolean {
  for (let cell = 0; cell <= count; cell++) if (edges[cell] !== cell) return false;
  return true;
}

export function sumByCell(values: Float64Array, { count, edges }: Cells): Float64Array {
  const sums = new Float64Array(count);
  for (let cell = 0; cell < count; cell++) {
    for (let row = edges[cell]; row < edges[cell + 1]; row++) sums[cell] += values[row];
  }
  return sums;
}

/** Each cell's value at every one of its rows. */
export function fillRows(values: Float64Array, { count, edges }: Cells): Float64Array {
  const byRow = new Float64Array(edges[count]);
  for (let cell = 0; cell < count; cell++) {
    for (let row = edges[cell]; row < edges[cell + 1]; row++) byRow[row] = values[cell];
  }
  return byRow;
}

/** Each cell's value at its first row, and `blank` at the others. Empty cells are left out. */
export function atFirstRows(
  values: Float64Array,
  { count, edges }: Cells,
  blank: number,
): Float64Array {
  if (isRowByRow({ count, edges })) return values;
  const byRow = new Float64Array(edges[count]).fill(blank);
  for (let cell = 0; cell < count; cell++) byRow[edges[cell]] = values[cell];
  return byRow;
}

/** The same for probabilities that add up: those of empty cells go to the next row. */
export function massAtFirstRows(masses: Float64Array, { count, edges }: Cells): Float64Array {
  const byRow = new Float64Array(edges[count]);
  for (let cell = 0; cell < count; cell++) {
    byRow[edges[cell]] = Math.min(1, byRow[edges[cell]] + masses[cell]);
  }
  return byRow;
}

/** Of rising changes that only empty cells part, which would fall on one row, keeps the last. */
export function onDistinctRows(changes: readonly number[], { edges }: Cells): number[] {
  return changes.filter((cell, i) => edges[cell] !== edges[changes[i + 1]]);
}
