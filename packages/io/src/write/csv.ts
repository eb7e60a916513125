export type CsvCell = string | number | boolean | null | undefined;

/** A spreadsheet runs text that starts like this, unless it is just a number. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;
const NUMBER = /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/;
/** What would steer a terminal. Tabs and line ends belong in a quoted cell. */
const STEERING = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function formatCell(cell: CsvCell): string {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return "";
  if (typeof cell !== "string") return String(cell);
  const safe = cell.replace(
    STEERING,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const text = FORMULA.test(safe) && !NUMBER.test(safe) ? `'${safe}` : safe;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * Rows as CSV. Text that a spreadsheet would run as a formula gets an apostrophe before it, and
 * control characters are spelled out.
 *
 * @example
 * formatCsv([["=1+1", 2]]).trim(); // => '=1+1,2
 */
export function formatCsv(rows: Iterable<readonly CsvCell[]>): string {
  return Array.from(rows, (row) => `${row.map(formatCell).join(",")}\n`).join("");
}
