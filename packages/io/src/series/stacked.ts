import type { Column, Series, Warning } from "@breakline/core";
import { showValue, takeRows } from "@breakline/core/internal";
import { isStrictlyOrdered } from "./steps.js";
import { isTimeName, nameWords } from "./time-names.js";

/** Names with fewer rows each than this are identifiers, not series. */
const LEAST_GROUP_ROWS = 4;
/** Real tables repeat the odd row, as at the end of summer time. */
const MOST_REPEATED_SHARE = 0.02;
const LEAST_SHARED_SHARE = 0.1;
/** These tell apart measurements of one series at one time. */
const REPETITION = /^(rep|repeat|repetition|replicate|iteration|attempt)\b/;
const MOST_CANDIDATES = 12;
const SAMPLED_ROWS = 10_000;
const LEAST_SAMPLED_TIMES = 30;

/** Each row's group, numbered from 0. */
interface Grouping {
  readonly columns: readonly Column[];
  readonly codes: Float64Array;
  readonly count: number;
}

function codesOf<Key>(rows: number, keyOf: (row: number) => Key): Omit<Grouping, "columns"> {
  const seen = new Map<Key, number>();
  const codes = new Float64Array(rows).map((_, row) => {
    const key = keyOf(row);
    if (!seen.has(key)) seen.set(key, seen.size);
    return seen.get(key) ?? 0;
  });
  return { codes, count: seen.size };
}

/** The groups, each split by one more column. */
function refine({ columns, codes }: Grouping, column: Column): Grouping {
  const own = codesOf(codes.length, (row) => column.values[row]);
  const both = codesOf(codes.length, (row) => codes[row] * own.count + own.codes[row]);
  return { columns: [...columns, column], ...both };
}

/** How many rows have the time of an earlier row of their group. */
function repeats({ codes, count }: Grouping, times: Float64Array): number {
  const seen = Array.from({ length: count }, () => new Set<number>());
  times.forEach((time, row) => seen[codes[row]].add(time));
  const distinct = seen.reduce((total, set) => total + set.size - Number(set.has(NaN)), 0);
  return times.reduce((total, time) => total + Number(!Number.isNaN(time)), 0) - distinct;
}

/** Whether the groups come one after another, each in order, and the time starts again with each. */
function restarts({ codes, count }: Grouping, times: Float64Array, sign: number): boolean {
  let [starts, returns] = [0, 0];
  for (let row = 1; row < times.length; row++) {
    const goesBack = sign * (times[row] - times[row - 1]) < 0;
    if (codes[row] === codes[row - 1] && goesBack) return false;
    if (codes[row] !== codes[row - 1]) [starts, returns] = [starts + 1, returns + Number(goesBack)];
  }
  return starts === count - 1 && returns * 2 > starts;
}

/** Text that repeats, or whole numbers such as those of stores. */
function mayNameGroups({ name, values, levels }: Column, rows: number): boolean {
  if (isTimeName(name) || REPETITION.test(nameWords(name))) return false;
  if (levels) return levels.length > 1 && levels.length * LEAST_GROUP_ROWS <= rows;
  return values.every(Number.isInteger);
}

/** The fewest columns that tell apart the rows of each time, added to those of `given`. */
function findGrouping(series: Series, times: Float64Array, given: Grouping): Grouping | undefined {
  const { rows, columns, textColumns = [] } = series;
  const candidates = [...textColumns, ...(columns.length > 1 ? columns : [])]
    .filter((column) => !given.columns.includes(column) && mayNameGroups(column, rows))
    .slice(0, MOST_CANDIDATES);
  if (candidates.length === 0) return undefined;
  const splits = (grouping: Grouping): Grouping[] =>
    candidates
      .map((column) => refine(grouping, column))
      .filter(({ count }) => count > grouping.count && count * LEAST_GROUP_ROWS <= rows);
  const left = repeats(given, times);
  if (left < LEAST_SHARED_SHARE * rows) {
    if (given.columns.length > 0) return undefined;
    return splits(given).find((each) => restarts(each, times, 1) || restarts(each, times, -1));
  }
  const timeCount = codesOf(rows, (row) => times[row]).count;
  for (let grouping = given, before = left; grouping.columns.length < given.columns.length + 4;) {
    // Measurements also tell rows apart, but leave most pairs of group and time empty.
    const scored = splits(grouping)
      .filter(({ columns, count }) => columns.at(-1)?.levels ?? count * timeCount < 1.25 * rows)
      .map((each) => ({ each, left: repeats(each, times) }));
    const [best] = scored.sort((a, b) => a.left - b.left);
    if (!best || best.left >= before) return undefined;
    if (best.left <= MOST_REPEATED_SHARE * left) return best.each;
    [grouping, before] = [best.each, best.left];
  }
  return undefined;
}

/** Of a long series, all the rows of some of its times, which are enough to show its groups. */
function thinned(series: Series, times: Float64Array): Series {
  const words = new Int32Array(times.buffer, times.byteOffset, 2 * times.length);
  for (let share = SAMPLED_ROWS / series.rows; share < 0.5; share *= 8) {
    const rows: number[] = [];
    for (let row = 0; row < times.length; row++) {
      const mixed = Math.imul(words[2 * row] ^ words[2 * row + 1], 0x9e3779b1);
      if (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0 < share * 2 ** 32) rows.push(row);
    }
    if (new Set(rows.map((row) => times[row])).size >= LEAST_SAMPLED_TIMES)
      return takeRows(series, Int32Array.from(rows));
  }
  return series;
}

/** Says so where a table holds several series, one below the other or row by row in turn. */
export function stackedGroups(whole: Series, groupNames: readonly string[]): Warning[] {
  const { time } = whole;
  if (!time || whole.columns.length + (whole.textColumns?.length ?? 0) < 2) return [];
  const values = time.values ?? codesOf(whole.rows, (row) => time.labels?.[row]).codes;
  if (isStrictlyOrdered(values)) return [];
  const series = thinned({ ...whole, time: { name: time.name, values } }, values);
  const { rows, columns, textColumns = [] } = series;
  const single: Grouping = { columns: [], codes: new Float64Array(rows), count: 1 };
  const named = [...textColumns, ...columns].filter(({ name }) => groupNames.includes(name));
  const found = findGrouping(series, series.time?.values ?? values, named.reduce(refine, single));
  if (!found) return [];
  const names = found.columns.map(({ name }) => name);
  const message = `The table holds ${series.rows < whole.rows ? "several" : found.count} series, one for each ${names.map((name) => showValue(name)).join(" and ")}, and their times overlap. Analyse each by itself: give detect or batch \`groupBy\` ${showValue(names.join())}. To take all rows as one series, set \`layout\` to rows.`;
  return [{ code: "stacked-groups", message }];
}
