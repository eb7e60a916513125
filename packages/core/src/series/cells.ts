import { invalidInput, showValue } from "../errors.js";
import type { Column, TimeAxis } from "./series.js";

/** A named list of values of any type, as found in the user's data. */
export interface Field {
  readonly name: string;
  readonly cells: ArrayLike<unknown>;
}

function isMissing(cell: unknown): boolean {
  return cell === null || cell === undefined || cell === "" || Number.isNaN(cell);
}

/** The type that the field's present cells have; numbers win, so that a stray word is an error. */
export function fieldType({ cells }: Field): "number" | "date" | "text" {
  let type: "number" | "date" | "text" = "number";
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (isMissing(cell)) continue;
    if (cell instanceof Date) type = "date";
    else if (typeof cell === "string") type = "text";
    else return "number";
  }
  return type;
}

export function numericColumn({ name, cells }: Field): Column {
  if (cells instanceof Float64Array) return { name, values: cells };
  const values = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (typeof cell === "number") values[row] = cell;
    else if (typeof cell === "boolean" || typeof cell === "bigint") values[row] = Number(cell);
    else if (isMissing(cell)) values[row] = NaN;
    else {
      const message = `Row ${row} of column "${name}" holds ${showValue(cell)}, which is not a number. Use null for a missing value.`;
      throw invalidInput(message, { row, column: name });
    }
  }
  return { name, values };
}

export function textColumn({ name, cells }: Field): Column {
  const codes = new Map<string, number>();
  const values = Float64Array.from(cells, (cell) => {
    if (isMissing(cell)) return NaN;
    const text = cell instanceof Date ? cell.toJSON() : String(cell);
    const code = codes.get(text) ?? codes.size;
    codes.set(text, code);
    return code;
  });
  return { name, values, levels: [...codes.keys()] };
}

const ISO_DATE = /^\d{4}-\d\d(-\d\d)?([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** A time with no zone is read as UTC, so that the machine's zone never matters. */
export function isoMilliseconds(text: string): number {
  const match = ISO_DATE.exec(text);
  if (!match) return NaN;
  return Date.parse(text.replace(" ", "T") + (match[2] && !match[5] ? "Z" : ""));
}

export function holdsIsoDates({ cells }: Field): boolean {
  return Array.from(cells).every((cell) => typeof cell === "string" && ISO_DATE.test(cell));
}

export function timeAxis(field: Field): TimeAxis {
  const { name, cells } = field;
  const type = fieldType(field);
  if (type === "number") return numericColumn(field);
  if (type === "date") {
    const values = Float64Array.from(cells, (cell) => (cell instanceof Date ? +cell : NaN));
    return { name, values, isDate: true };
  }
  const labels = Array.from(cells, (cell) => (typeof cell === "string" ? cell : ""));
  if (!holdsIsoDates(field)) return { name, labels };
  return { name, labels, values: Float64Array.from(labels, isoMilliseconds), isDate: true };
}
