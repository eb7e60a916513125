import { readClock, readDate } from "./date.js";
import { isMissingText } from "./missing.js";
import { plainNumber, readNumber } from "./number.js";
import { readQuantity } from "./quantity.js";

/** Text as written, or a number from a format that has types. */
export type Cell = string | number;

export type CellKind = "missing" | "number" | "date" | "clock" | "word";

export function cellKind(cell: Cell = ""): CellKind {
  if (typeof cell === "number") return Number.isNaN(cell) ? "missing" : "number";
  const text = cell.trim();
  if (!Number.isNaN(plainNumber(text))) return "number";
  if (isMissingText(text)) return "missing";
  if (readNumber(text)) return "number";
  if (readDate(text, "dmy") ?? readDate(text, "mdy")) return "date";
  if (!Number.isNaN(readClock(text))) return "clock";
  return readQuantity(text) ? "number" : "word";
}

export function isBlank(cell: Cell): boolean {
  return typeof cell === "string" && cell.trim() === "";
}

/** The value that occurs most often; the earliest of them in a tie. */
export function commonest<Value>(values: Iterable<Value>): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
