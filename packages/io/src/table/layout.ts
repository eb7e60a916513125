import { cellKind, commonest, isBlank, type Cell, type CellKind } from "../cells/kind.js";
import { isTimeName } from "../series/time-names.js";

export type Row = readonly Cell[];

/** Where the table starts among the first rows of a file. */
export interface Layout {
  readonly header?: number;
  readonly firstData: number;
  readonly width: number;
}

/** Titles and export details take no more rows than this. */
const MOST_PREAMBLE_ROWS = 60;
const MOST_COLUMNS_TYPED = 50;
const UNIT =
  /^([([].*[)\]]|units?|[%°µ].{0,3}|\p{Sc}|[kmnµcMG]?(m|g|s|l|W|Wh|V|A|Pa|Hz|B)(\/\w+)?|h|min|USD|EUR|GBP|ppm|pcs|count|text|date|number|[ymd]{2,4}[-/.][ymd/.-]+|:?-+:?)$/u;

/** The cells up to the last that is not blank. */
export function filledWidth(row: Row): number {
  let width = row.length;
  while (width > 0 && isBlank(row[width - 1])) width--;
  return width;
}

/** A comment or a code fence. "#N/A" is a missing value, and "#123" may be a label. */
export function isComment(row: Row, width: number): boolean {
  const first = row[0];
  if (typeof first !== "string" || !/^\s*(#|\/\/|```|% )/.test(first)) return false;
  if (first.trim() === "#") return filledWidth(row) === 1 || width === 1;
  if (cellKind(first) === "missing") return false;
  return width === 1 || filledWidth(row) < width || /^\s*(#+|\/\/) /.test(first);
}

/** The later rows, which are taken to be data. */
export function bodyOf(rows: readonly Row[]): Row[] {
  const filled = rows.filter((row) => filledWidth(row) > 0 && !isComment(row, Infinity));
  return filled.slice(Math.min(filled.length >> 1, MOST_PREAMBLE_ROWS)).slice(0, 40);
}

function columnKinds(body: readonly Row[], width: number): (CellKind | undefined)[] {
  return Array.from({ length: Math.min(width, MOST_COLUMNS_TYPED) }, (_, j) => {
    const kinds = body.map((row) => cellKind(row[j])).filter((kind) => kind !== "missing");
    // In a tie, the later rows know better, and a value beats a word.
    const kind = commonest([
      ...kinds.filter((each) => each !== "word"),
      ...kinds.filter((each) => each === "word"),
    ]);
    return kind === "word" ? undefined : kind;
  });
}

/** How a row compares with the kinds of value that the columns hold. */
function fit(
  row: Row,
  kinds: readonly (CellKind | undefined)[],
): "data" | "mixed" | "words" | "missing" {
  let [matches, clashes] = [0, 0];
  kinds.forEach((expected, j) => {
    const kind = expected ? cellKind(row[j]) : "missing";
    if (kind === expected) matches++;
    else if (kind !== "missing") clashes++;
  });
  if (clashes === 0) return matches > 0 ? "data" : "missing";
  return matches === 0 ? "words" : "mixed";
}

/** pandas names unnamed columns 0, 1, 2, … */
function isCountingHeader(row: Row): boolean {
  const cells = isBlank(row[0]) ? row.slice(1) : row;
  const isLongEnough = cells.length >= (cells === row ? 3 : 1);
  return isLongEnough && cells.every((cell, j) => String(cell) === String(j));
}

function isUnitsRow(row: Row): boolean {
  const filled = row.map((cell) => String(cell).trim()).filter((text) => text !== "");
  return row.length > 1 && filled.filter((text) => UNIT.test(text)).length * 2 > filled.length;
}

/** Above one column, a title is set apart or has several words; otherwise the last is a stray word. */
function loneHeader(rows: readonly Row[], candidates: readonly number[]): number {
  const [last, before] = candidates.toReversed();
  if (before === undefined || /^(values?|data|x|y)$/i.test(String(rows[last][0]))) return last;
  const isTitle = filledWidth(rows[before + 1]) === 0 || /\S \S/.test(String(rows[before][0]));
  return isTitle ? last : before;
}

/** Of several rows of words, the header names the most columns. A title has one cell. */
function bestHeader(rows: readonly Row[], candidates: readonly number[], width: number): number {
  if (width === 1) return loneHeader(rows, candidates);
  const merits = candidates.map((at) => {
    const names = new Set(rows[at].map((cell) => String(cell).trim()).filter(Boolean));
    const namesTime = [...names].some(isTimeName);
    const isDetail = /:$/.test(String(rows[at][0]).trim());
    return names.size + (namesTime ? 0.5 : 0) - (isDetail ? 1 : 0);
  });
  return candidates[merits.indexOf(Math.max(...merits))];
}

/** Details above a table may look like data, but a blank row and then a header sets them apart. */
function afterPreamble(
  rows: readonly Row[],
  isHeader: (row: Row) => boolean,
  limit: number,
): number {
  for (let at = Math.min(limit, rows.length - 2); at > 0; at--) {
    if (filledWidth(rows[at - 1]) > 0 || !isHeader(rows[at])) continue;
    if (!rows.slice(0, at).some((row) => row.join() === rows[at].join())) return at;
  }
  return 0;
}

/** Finds the header and the first row of data, or takes them as `header` says. */
export function findLayout(rows: readonly Row[], header?: boolean): Layout {
  const body = bodyOf(rows);
  const width = commonest(body.map((row) => row.length).reverse()) ?? 0;
  const kinds = columnKinds(body, width);
  const isContent = (row: Row): boolean => filledWidth(row) > 0 && !isComment(row, width);
  const isFullHeader = (row: Row): boolean =>
    width > 1 &&
    isContent(row) &&
    filledWidth(row) >= width - 1 &&
    filledWidth(row) > 1 &&
    fit(row, kinds) === "words";
  const start = header === undefined ? afterPreamble(rows, isFullHeader, MOST_PREAMBLE_ROWS) : 0;
  const content = [...rows.keys()].filter((at) => at >= start && isContent(rows[at]));
  const [first = rows.length] = content;
  if (header === false || content.length === 0) return { firstData: first, width };
  if (header || kinds.every((kind) => !kind) || isCountingHeader(rows[first])) {
    return { header: first, firstData: first + 1, width };
  }

  const isTitle = (row: Row): boolean =>
    width > 1 && filledWidth(row) === 1 && cellKind(row[0]) === "word";
  const firstData =
    content.find((at) => !isTitle(rows[at]) && fit(rows[at], kinds) === "data") ?? rows.length;
  const above = content.filter((at) => at < firstData && !isTitle(rows[at]));
  const wordy = above.filter((at) => fit(rows[at], kinds) === "words");
  // Columns may be named by years, but a row that starts with a value is data with a stray word.
  const named = above.filter(
    (at) => fit(rows[at], kinds) === "mixed" && ["word", "missing"].includes(cellKind(rows[at][0])),
  );
  const candidates = wordy.length > 0 ? wordy : named;
  if (candidates.length === 0) return { firstData: above[0] ?? firstData, width };

  const chosen = bestHeader(rows, candidates, width);
  const hasUnits = above.includes(chosen + 1) && isUnitsRow(rows[chosen + 1]);
  return { header: chosen, firstData: chosen + (hasUnits ? 2 : 1), width };
}
