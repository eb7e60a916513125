import { originalRow, type Column, type Context, type Series } from "@breakline/core";
import { listNames, mapValues, measureTails } from "@breakline/core/internal";
import { mean } from "./moments.js";
import { madNoise } from "./noise.js";
import { mad, median } from "./order.js";

/** Blocks this short seldom hold a change, which would pass for a heavy tail. */
const BLOCK_ROWS = 50;
/** Low, because a needless remedy costs far less than a missing one. */
const LEAST_SCORE = 2;

/** Whether to treat the columns as heavy-tailed, judged before any change is known. */
export function hasHeavyTails(columns: readonly Column[]): boolean {
  const scores = columns.map(({ values }) => {
    const count = Math.max(1, Math.round(values.length / BLOCK_ROWS));
    const cuts = Array.from({ length: count - 1 }, (_, k) =>
      Math.round(((k + 1) * values.length) / count),
    );
    return measureTails(values, cuts).score;
  });
  const limit = Math.sqrt(LEAST_SCORE ** 2 + 2 * Math.log(scores.length));
  const together = mean(scores) * Math.sqrt(scores.length);
  return together > LEAST_SCORE || scores.some((score) => score > limit);
}

/** In noise sds. */
const WILD_DISTANCE = 12;
/** The median of this many rows passes over two wild ones, and keeps an episode of three. */
const NEIGHBOURS = 5;
/** More wild values than this share are part of the distribution. */
const MOST_WILD_SHARE = 0.05;

/** The median of the five values around a row, or of the first or last five. */
export function localMedian(values: Float64Array, row: number): number {
  if (values.length < NEIGHBOURS) return median(values);
  const start = Math.max(0, Math.min(row - (NEIGHBOURS >> 1), values.length - NEIGHBOURS));
  const a = values[start];
  const b = values[start + 1];
  const c = values[start + 2];
  const d = values[start + 3];
  // The least and the greatest of any four cannot be the median.
  const first = Math.max(Math.min(a, b), Math.min(c, d));
  const second = Math.min(Math.max(a, b), Math.max(c, d));
  return Math.max(Math.min(first, second), Math.min(Math.max(first, second), values[start + 4]));
}

/** Whether a row lies in line with the three to one side, as a steep trend's end or corner does. */
function endsLine(values: Float64Array, row: number, side: number, limit: number): boolean {
  return [row + side, row + 2 * side].every(
    (middle) => Math.abs(values[middle - 1] - 2 * values[middle] + values[middle + 1]) <= limit,
  );
}

function wildRows(values: Float64Array): number[] {
  const limit = WILD_DISTANCE * madNoise(values);
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    // This spares nearly every row the median.
    if (Math.abs(value - values[row - 1]) + Math.abs(value - values[row + 1]) <= limit / 2)
      continue;
    if (Math.abs(value - localMedian(values, row)) <= limit) continue;
    if (!endsLine(values, row, -1, limit) && !endsLine(values, row, 1, limit)) rows.push(row);
  }
  return rows.length <= Math.max(2, MOST_WILD_SHARE * values.length) ? rows : [];
}

/**
 * For least-squares methods, in which one failure code would outweigh every change. A value far from
 * its neighbours becomes their median, with a warning. In a regression its whole row becomes a copy
 * of the nearest sound one, which keeps the response and the covariates in step.
 */
export function replaceWildValues(series: Series, context: Context): Series {
  const { response = [], columns, rows } = series;
  // A covariate that is mostly one value marks rare events, which are not faults.
  const judged = response.length > 0 ? columns.filter(({ values }) => mad(values) > 0) : columns;
  const wild = new Map(
    [...response, ...judged]
      .map((column) => [column, wildRows(column.values)] as const)
      .filter(([, found]) => found.length > 0),
  );
  const affected = new Set([...wild.values()].flat());
  const isTooMany = response.length > 0 && affected.size > Math.max(2, MOST_WILD_SHARE * rows);
  if (affected.size === 0 || isTooMany || rows < NEIGHBOURS) return series;

  const [example] = affected;
  const message = `Wild values of ${listNames([...wild.keys()])}, such as row ${originalRow(series, example)}, would hide changes, so they were replaced by their neighbours' values.`;
  context.warn("residual-outliers", message);
  function nearestSound(row: number): number {
    for (let distance = 1; ; distance++) {
      const sound = [row - distance, row + distance].find(
        (other) => other >= 0 && other < rows && !affected.has(other),
      );
      if (sound !== undefined) return sound;
    }
  }
  return mapValues(series, (column) => {
    const values = column.values.slice();
    if (response.length > 0) for (const row of affected) values[row] = values[nearestSound(row)];
    else for (const row of wild.get(column) ?? []) values[row] = localMedian(column.values, row);
    return values;
  });
}
