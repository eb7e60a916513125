import { cellKind, commonest, isBlank, type CellKind } from "../cells/kind.js";
import { readNumber } from "../cells/number.js";
import { isTimeName } from "../series/time-names.js";
import { numberedHeader } from "./numbered-header.js";
import { filledWidth, hasValue, isComment, type Row } from "./row.js";
import { mainSection } from "./sections.js";
import { timeHeadings } from "./time-headings.js";

/** The kind of value that each column holds; undefined for text. */
export type ColumnKinds = readonly (CellKind | undefined)[];

/** Where the table starts among the first rows of a file. */
export interface Layout {
  readonly header?: number;
  /** The rows of words next to the header, and the header itself, where there are several. */
  readonly headerRows?: readonly number[];
  readonly firstData: number;
  /** Where another table or the footnotes begin, or else the number of rows. */
  readonly end: number;
  readonly width: number;
  readonly kinds: ColumnKinds;
  /** Whether the first row, whatever it was taken for, may be the other of header and data. */
  readonly isInDoubt?: boolean;
}

/** Titles and export details take no more rows than this. */
const MOST_PREAMBLE_ROWS = 60;
const MOST_COLUMNS_TYPED = 50;
const UNIT =
  /^([([].*[)\]]|units?|[%°µ].{0,3}|\p{Sc}|[kmnµcMG]?(m|g|s|l|W|Wh|V|A|Pa|Hz|B)(\/\w+)?|h|min|USD|EUR|GBP|ppm|pcs|count|text|date|number|[ymd]{2,4}[-/.][ymd/.-]+|:?-+:?)$/u;

/** The later rows of a table, above its footnotes, which are taken to be data. */
function laterRows(rows: readonly Row[]): Row[] {
  const filled = rows.filter((row) => filledWidth(row) > 0 && !isComment(row, Infinity));
  const count = filled.findLastIndex(hasValue) + 1 || filled.length;
  return filled.slice(Math.min(count >> 1, MOST_PREAMBLE_ROWS), count).slice(0, 40);
}

/** Rows that are taken to be data of the main table. */
export function bodyOf(rows: readonly Row[]): Row[] {
  const { start, end } = mainSection(rows);
  return laterRows(rows.slice(start, end));
}

function columnKinds(body: readonly Row[], width: number): ColumnKinds {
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
export function fit(row: Row, kinds: ColumnKinds): "data" | "mixed" | "words" | "missing" {
  let [matches, clashes] = [0, 0];
  kinds.forEach((expected, j) => {
    const kind = expected ? cellKind(row[j]) : "missing";
    // Of two durations, only one may look like a time of day.
    if (kind === expected || (kind === "clock" && expected === "number")) matches++;
    else if (kind !== "missing") clashes++;
  });
  if (clashes === 0) return matches > 0 ? "data" : "missing";
  return matches === 0 ? "words" : "mixed";
}

/** Names such as 1m and 5m, above plain numbers. */
function namesQuantities(row: Row, body: readonly Row[], kinds: ColumnKinds): boolean {
  const isPlain = (cell: Row[number] = ""): boolean =>
    cellKind(cell) !== "number" || readNumber(String(cell).trim()) !== undefined;
  const numeric = [...kinds.keys()].filter((j) => kinds[j] === "number");
  const isName = (j: number): boolean =>
    /\p{L}/u.test(String(row[j])) && !isPlain(row[j]) && body.every((each) => isPlain(each[j]));
  return numeric.length > 1 && numeric.every(isName);
}

/** Whether a row of words below the header is part of it, and not a row of bad values. */
function continuesHeader(row: Row, kinds: ColumnKinds): boolean {
  const words = kinds.filter((kind, j) => kind && cellKind(row[j]) === "word").length;
  const hasNoValues = row.every((cell, j) => j === 0 || !kinds[j] || isBlank(cell));
  const namesIndex = row.length > 1 && words === 1 && hasNoValues;
  const isWordy = fit(row, kinds) === "words" && (words > 1 || (row.length > 1 && isBlank(row[0])));
  return isWordy || namesIndex || isUnitsRow(row);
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
    const holdsDate = rows[at].some((cell) => cellKind(cell) === "date");
    // A sentence cut at its spaces has more words than there are columns.
    const count = names.size > width + 1 ? width - 1 : names.size;
    return count + (namesTime ? 0.5 : 0) - (isDetail || holdsDate ? 1 : 0);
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

/** A header of years or dates looks like data, but no row above it is as wide, and the next is unlike it. */
function timesAcross(
  rows: readonly Row[],
  content: readonly number[],
  width: number,
): number | undefined {
  const isFull = (each: number): boolean =>
    filledWidth(rows[each]) * 2 > width && hasValue(rows[each]);
  const at = content.find(isFull);
  if (at === undefined || !timeHeadings(rows[at])) return undefined;
  const next = content.find((each) => each > at && isFull(each));
  const isUnderWords =
    content.includes(at - 1) &&
    filledWidth(rows[at - 1]) >= filledWidth(rows[at]) &&
    new Set(rows[at - 1]).size > width / 2;
  return isUnderWords || (next !== undefined && timeHeadings(rows[next])) ? undefined : at;
}

/** Finds the header and the first row of data, or takes them as `header` says. */
export function findLayout(all: readonly Row[], header?: boolean): Layout {
  const section = header === undefined ? mainSection(all) : { start: 0, end: mainSection(all).end };
  const rows = all.slice(0, section.end);
  const body = laterRows(rows.slice(section.start));
  const width = commonest(body.map((row) => row.length).reverse()) ?? 0;
  const kinds = columnKinds(body, width);
  const shape = { width, kinds, end: section.end };
  const isContent = (row: Row): boolean => filledWidth(row) > 0 && !isComment(row, width);
  const isFullHeader = (row: Row): boolean =>
    width > 1 &&
    isContent(row) &&
    filledWidth(row) >= width - 1 &&
    filledWidth(row) > 1 &&
    fit(row, kinds) === "words";
  const afterDetails =
    header === undefined ? afterPreamble(rows, isFullHeader, MOST_PREAMBLE_ROWS) : 0;
  const start = Math.max(section.start, afterDetails);
  const content = [...rows.keys()].filter((at) => at >= start && isContent(rows[at]));
  const [first = rows.length] = content;
  if (header === false || content.length === 0) return { ...shape, firstData: first };
  if (header || kinds.every((kind) => !kind))
    return { ...shape, header: first, firstData: first + 1 };
  const numbered = numberedHeader(
    rows[first],
    content.slice(1).map((at) => rows[at]),
  );
  if (numbered.isHeader) return { ...shape, ...numbered, header: first, firstData: first + 1 };
  const across = timesAcross(rows, content, width);
  if (across !== undefined) {
    const next = rows[across + 1] ?? [];
    const hasUnits = !hasValue(next) && (isUnitsRow(next) || isBlank(next[0] ?? ""));
    return { ...shape, header: across, firstData: across + (hasUnits ? 2 : 1) };
  }

  const isTitle = (row: Row): boolean =>
    width > 1 && filledWidth(row) === 1 && cellKind(row[0]) === "word";
  const isData = (row: Row): boolean =>
    !isTitle(row) && fit(row, kinds) === "data" && !namesQuantities(row, body, kinds);
  const firstData = content.find((at) => isData(rows[at])) ?? rows.length;
  const above = content.filter((at) => at < firstData && !isTitle(rows[at]));
  const wordy = above.filter((at) => ["words", "data"].includes(fit(rows[at], kinds)));
  // Columns may be named by years, but a row that starts with a value is data with a stray word.
  const named = above.filter(
    (at) => fit(rows[at], kinds) === "mixed" && ["word", "missing"].includes(cellKind(rows[at][0])),
  );
  const isWide = (at: number): boolean => filledWidth(rows[at]) * 2 > width;
  const candidates =
    wordy.some(isWide) || (wordy.length > 0 && !named.some(isWide)) ? wordy : named;
  if (candidates.length === 0)
    return { ...shape, firstData: above[0] ?? firstData, isInDoubt: numbered.isInDoubt };

  const chosen = bestHeader(rows, candidates, width);
  const below = content.filter((at) => at > chosen && at < firstData);
  const last = below.findLast((at) => continuesHeader(rows[at], kinds)) ?? chosen;
  let top = chosen;
  while (width > 1 && candidates.includes(top - 1)) top--;
  const headerRows = content.filter((at) => at >= top && at <= last);
  return { ...shape, header: chosen, headerRows, firstData: last + 1 };
}
