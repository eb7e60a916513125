import Papa from "papaparse";

export const WHITESPACE = " ";
/** Never in decoded text, so that each line is one cell. */
export const NO_DELIMITER = "\0";

export interface Split {
  readonly rows: string[][];
  /** What remains, from the start of a row that the text does not finish. */
  readonly rest: string;
  /** The position in `rows` of the first one with a quote that is not closed properly. */
  readonly badQuote?: number;
}

/** A comment's start, a quoted text, a date with its time of day, or a run of anything but spaces. */
const TOKEN = /^#+ +\S+|"([^"]*)"(?!\S)|\d{4}-\d\d-\d\d \d\d:\d\d\S*|[^ \t]+/g;

function splitAtWhitespace(text: string, isLast: boolean): Split {
  const lines = text.split("\n");
  const rest = isLast ? "" : (lines.pop() ?? "");
  const rows = lines.map((line) =>
    Array.from(line.matchAll(TOKEN), (match) => match[1] ?? match[0]),
  );
  return { rows, rest };
}

/** With no quotes there is nothing to parse, and slicing is much faster than String.split. */
function splitUnquoted(text: string, delimiter: string, end: number): string[][] {
  const rows: string[][] = [];
  let next = text.indexOf(delimiter);
  for (let start = 0; start < end;) {
    const found = text.indexOf("\n", start);
    const lineEnd = found < 0 ? end : found;
    const cells = new Array<string>(rows[rows.length - 1]?.length ?? 1);
    let count = 0;
    for (; next >= 0 && next < lineEnd; next = text.indexOf(delimiter, start)) {
      cells[count++] = text.slice(start, next);
      start = next + 1;
    }
    cells[count++] = text.slice(start, lineEnd);
    if (cells.length > count) cells.length = count;
    rows.push(cells);
    start = lineEnd + 1;
  }
  return rows;
}

/** Splits text whose lines end in "\n" into rows of cells. Blank lines are kept, so that lines can be counted. */
export function splitRows(text: string, delimiter: string, isLast: boolean): Split {
  if (delimiter === WHITESPACE) return splitAtWhitespace(text, isLast);
  const end = isLast ? text.length : text.lastIndexOf("\n") + 1;
  if (!text.includes('"'))
    return { rows: splitUnquoted(text, delimiter, end), rest: text.slice(end) };
  const lines = tidyQuotes(text.slice(0, end), delimiter);
  const parser = new Papa.Parser({ delimiter, newline: "\n", fastMode: false });
  const { data, errors, meta } = parser.parse(lines, 0, !isLast) as Papa.ParseResult<string[]>;
  const badQuote = errors.find(({ row = 0 }) => row < data.length)?.row;
  return { rows: data, rest: isLast ? "" : lines.slice(meta.cursor) + text.slice(end), badQuote };
}

/** People put a space before an opening quote, and pandas writes a lone missing value as "". */
function tidyQuotes(text: string, delimiter: string): string {
  if (delimiter === NO_DELIMITER) return text.replace(/^""$/gm, "NA");
  return text.replaceAll(`${delimiter} "`, `${delimiter}"`);
}
