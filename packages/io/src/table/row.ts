import { cellKind, isBlank, type Cell } from "../cells/kind.js";

export type Row = readonly Cell[];

/** The rules of psql and mysql, and psql's count of rows. */
const DECORATION = /^\s*([-+]*-\+[-+]*|[-=]{10,}|\(\d+ rows?\))\s*$/;
const MOST_CELLS_TRIED = 50;

/** The cells up to the last that is not blank. */
export function filledWidth(row: Row): number {
  let width = row.length;
  while (width > 0 && isBlank(row[width - 1])) width--;
  return width;
}

/** Most rows do, and this is far quicker to tell than what else they may be. */
function startsAsNumber(text: string): boolean {
  const code = text.charCodeAt(text[0] === "-" ? 1 : 0);
  return code >= 48 && code <= 57;
}

/** A comment, a code fence or a rule. "#N/A" is a missing value, and "#123" may be a label. */
export function isComment(row: Row, width: number): boolean {
  const first = row[0];
  if (typeof first !== "string" || startsAsNumber(first)) return false;
  if (DECORATION.test(first)) return filledWidth(row) === 1;
  if (!/^\s*(#|\/\/|```|% )/.test(first)) return false;
  if (first.trim() === "#") return filledWidth(row) === 1 || width === 1;
  if (cellKind(first) === "missing") return false;
  return width === 1 || filledWidth(row) < width || /^\s*(#+|\/\/) /.test(first);
}

export function hasValue(row: Row): boolean {
  const filled = row.filter((cell) => cell !== "").slice(0, MOST_CELLS_TRIED);
  return filled.some((cell) => !["word", "missing"].includes(cellKind(cell)));
}
