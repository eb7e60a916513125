export type CsvCell = string | number | boolean | null | undefined;

/** A spreadsheet runs text that starts like this, unless it is just a number. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;
const NUMBER = /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/;

function formatCell(cell: CsvCell): string {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return "";
  if (typeof cell !== "string") return String(cell);
  const text = FORMULA.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rows as CSV. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
export function formatCsv(rows: Iterable<readonly CsvCell[]>): string {
  return Array.from(rows, (row) => `${row.map(formatCell).join(",")}\n`).join("");
}
