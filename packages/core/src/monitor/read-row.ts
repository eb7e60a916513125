import { invalidInput, showValue } from "../errors.js";
import type { MonitorRow } from "./monitor.js";

function isList(row: object): row is ArrayLike<unknown> {
  return Array.isArray(row) || ArrayBuffer.isView(row);
}

/** The columns that a first row sets. */
export function columnNamesOf(row: MonitorRow): string[] {
  if (typeof row !== "object" || row === null) return ["value"];
  const names = isList(row) ? Array.from(row, (_, j) => `x${j + 1}`) : Object.keys(row);
  if (names.length === 0) throw invalidInput("Row 0 has no values.", { row: 0 });
  return isList(row) && names.length === 1 ? ["value"] : names;
}

function toValue(cell: unknown, row: number, column: string): number {
  if (cell === null || cell === undefined) return NaN;
  if (typeof cell === "number" && Math.abs(cell) !== Infinity) return cell;
  const message = `Row ${row} of column "${column}" holds ${showValue(cell)}, which is not a finite number. Use null for a missing value.`;
  throw invalidInput(message, { row, column });
}

/** Puts the row's values in `out`, in the order of `names`, with NaN for a missing one. */
export function readRow(
  row: MonitorRow,
  index: number,
  names: readonly string[],
  out: number[],
): void {
  const isSingle = typeof row !== "object" || row === null;
  if (!isSingle && !isList(row)) {
    const stray = Object.keys(row).find((name) => !names.includes(name));
    if (stray !== undefined) {
      const message = `Row ${index} has a column "${stray}", but the monitor watches ${names.join(", ")}.`;
      throw invalidInput(message, { row: index, column: stray });
    }
    names.forEach((name, j) => (out[j] = toValue(row[name], index, name)));
    return;
  }
  const width = isSingle ? 1 : row.length;
  if (width !== names.length) {
    const message = `Row ${index} has ${width} values, but the monitor watches ${names.length} columns.`;
    throw invalidInput(message, { row: index });
  }
  for (let j = 0; j < width; j++) out[j] = toValue(isSingle ? row : row[j], index, names[j]);
}
