import { BreaklineError } from "@breakline/core";

/** The most that the readers take. */
export const readLimits = {
  /** For tables and JSON Lines, which are read in pieces; after unpacking, too. */
  bytes: 4e9,
  /** For JSON, Parquet and xlsx, which are held whole; for xlsx after unpacking, too. */
  wholeFileBytes: 500e6,
  /** Unpacked over packed size, once more than 50 MB is unpacked. */
  packingRatio: 500,
  rows: 100e6,
  columns: 100e3,
  cells: 500e6,
  /** Rows times columns, up to the last filled cell of an xlsx worksheet. */
  sheetCells: 50e6,
  cellCharacters: 100e3,
  lineCharacters: 10e6,
  jsonDepth: 64,
  /** For records whose fields differ, once there are 5 million cells. */
  cellsPerValue: 200,
} as const;

const WORDING: Record<keyof typeof readLimits, string> = {
  bytes: "bytes. Split the file, or keep fewer columns",
  wholeFileBytes: "bytes. Save the data as CSV or JSON Lines, which are read in pieces",
  packingRatio: "times its packed size. If it is what you meant to read, unpack it first",
  rows: "rows. Split the file",
  columns: "columns. Put each point in time on a line of its own",
  cells: "cells. Split the file, or keep fewer columns",
  sheetCells: "cells up to its last filled one. Delete far-off cells, or save it as CSV",
  cellCharacters: "characters in one cell. Look for a quote that is never closed",
  lineCharacters: "characters in one row. Look for a quote that is never closed",
  cellsPerValue: "cells for each value. Give all records the same fields",
  jsonDepth: "levels of nesting. Give a flat array of numbers, rows or objects",
};

/** `subject` starts the message, as in "Line 7". */
export function enforceLimit(
  limit: keyof typeof readLimits,
  size: number,
  subject = "The input",
): void {
  if (size <= readLimits[limit]) return;
  const most = readLimits[limit].toLocaleString("en-US");
  throw new BreaklineError(
    "too-large",
    `${subject} is over the limit of ${most} ${WORDING[limit]}.`,
  );
}

/** Small files may pack as tightly as they like. */
export function enforcePacking(unpacked: number, packed: number): void {
  if (unpacked > 50e6) enforceLimit("packingRatio", unpacked / packed, "The unpacked input");
}
