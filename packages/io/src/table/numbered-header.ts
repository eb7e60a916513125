import { isBlank } from "../cells/kind.js";
import { plainNumber } from "../cells/number.js";
import type { Row } from "./row.js";

/** With fewer rows there is nothing to compare the first with. */
const LEAST_BODY_ROWS = 5;

/** Whether `first` is unlike the cells below it: far from them, or the only one with no decimals. */
function standsOut(first: number, cells: Row): boolean {
  const values = cells.map((cell) => plainNumber(String(cell).trim())).filter(Number.isFinite);
  if (values.length === 0) return true;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const isSteady = Math.abs(values[1] - values[0] - (values[0] - first)) < 1e-9;
  const hasDecimals = cells.every(
    (cell) => typeof cell === "string" && !/^\s*-?\d+\s*$/.test(cell),
  );
  return !isSteady && (hasDecimals || low - first > high - low || first - high > high - low);
}

/** pandas names unnamed columns 0, 1, 2, …, which with one or two columns may also be data. */
export function numberedHeader(
  row: Row,
  body: readonly Row[],
): { isHeader: boolean; isInDoubt?: boolean } {
  const hasIndex = isBlank(row[0]);
  const cells = hasIndex ? row.slice(1) : row;
  if (cells.length === 0 || cells.some((cell, j) => String(cell) !== String(j)))
    return { isHeader: false };
  if (hasIndex || cells.length >= 3) return { isHeader: true };
  if (body.length < LEAST_BODY_ROWS) return { isHeader: false };
  const columns = cells.map((_, j) => body.map((each) => each[j] ?? ""));
  const counts = columns[0].every((cell, i) => String(cell) === String(i + 1));
  if (counts || columns.every((column, j) => column.some((cell) => String(cell) === String(j))))
    return { isHeader: false };
  return { isHeader: columns.every((column, j) => standsOut(j, column)), isInDoubt: true };
}
