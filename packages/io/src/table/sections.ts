import { cellKind, commonest } from "../cells/kind.js";
import { filledWidth, hasValue, isComment, type Row } from "./row.js";
import { timeHeadings } from "./time-headings.js";

/** A shorter block is taken for details or a summary, not for the series. */
const LEAST_SERIES_ROWS = 10;

interface Section {
  readonly start: number;
  readonly end: number;
  /** Its rows with values. */
  readonly data: readonly Row[];
}

/**
 * A section starts after values and a blank line or a comment: at a header, or at words where
 * times or numbers ran down the side.
 */
function sectionsOf(rows: readonly Row[]): Section[] {
  const sections = [{ start: 0, end: rows.length, data: [] as Row[] }];
  // Files that were joined repeat their header.
  const headers = new Set<string>();
  let isAfterGap = false;
  rows.forEach((row, at) => {
    if (filledWidth(row) === 0 || isComment(row, Infinity)) return void (isAfterGap = true);
    const isData = hasValue(row);
    if (!isData && filledWidth(row) === 1) return;
    const last = sections[sections.length - 1];
    const above = last.data.at(-1);
    const leavesValues = (): boolean =>
      cellKind(row[0]) === "word" && cellKind(above?.[0]) !== "word";
    if (
      isAfterGap &&
      above &&
      !headers.has(row.join()) &&
      (!isData || leavesValues() || timeHeadings(row))
    ) {
      last.end = at;
      sections.push({ start: at, end: rows.length, data: [] });
    }
    if (isData) sections[sections.length - 1].data.push(row);
    else headers.add(row.join());
    isAfterGap = false;
  });
  return sections;
}

function isLabelledByValues({ data }: Section): boolean {
  const startsWithValue = commonest(data.map((row) => cellKind(row[0]))) !== "word";
  return startsWithValue || data.every((row) => row.some((cell) => cellKind(cell) === "date"));
}

/** A long table with times or numbers down its side, or a wide one with its times across. */
function holdsSeries(section: Section): boolean {
  const { length, 0: first } = section.data;
  const isLarge =
    length >= LEAST_SERIES_ROWS || (length > 1 && filledWidth(first) > LEAST_SERIES_ROWS);
  return (
    (isLarge && isLabelledByValues(section)) || (length > 1 && timeHeadings(first) !== undefined)
  );
}

/**
 * Among the first rows of a file, those of its main table: the first that holds a series, else a
 * short one with times or numbers down its side, else the longest.
 */
export function mainSection(rows: readonly Row[]): { start: number; end: number } {
  const isGap = (row: Row): boolean => filledWidth(row) === 0 || isComment(row, Infinity);
  const hasGap = rows.some((row, at) => at > 0 && at < rows.length - 1 && isGap(row));
  const sections = hasGap ? sectionsOf(rows).filter(({ data }) => data.length > 0) : [];
  const long = sections.filter(({ data }) => data.length >= LEAST_SERIES_ROWS);
  const main =
    sections.find(holdsSeries) ??
    sections.slice(-1).find(isLabelledByValues) ??
    sections.find((section) => section.data.length > 2 && isLabelledByValues(section)) ??
    long.toSorted((a, b) => b.data.length - a.data.length).at(0);
  return main ?? { start: 0, end: rows.length };
}
