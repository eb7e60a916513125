import { showValue, type Column, type Series, type Warning } from "@breakline/core";
import { isStrictlyOrdered } from "./steps.js";

/** Names with fewer rows each than this are identifiers, not series. */
const LEAST_GROUP_ROWS = 4;
/** Real tables repeat the odd row, as at the end of summer time. */
const MOST_REPEATED_SHARE = 0.02;
const LEAST_SHARED_SHARE = 0.1;
const MOST_CANDIDATES = 12;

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
function mayNameGroups({ values, levels }: Column, rows: number): boolean {
  if (levels) return levels.length > 1 && levels.length * LEAST_GROUP_ROWS <= rows;
  return values.every(Number.isInteger);
}

/** The fewest columns that tell apart the rows of each time, added to those of `given`. */
function findGrouping(series: Series, times: Float64Array, given: Grouping): Grouping | undefined {
  const { rows, columns, textColumns = [] } = series;
  const candidates = [...textColumns, ...(columns.length > 1 ? columns : [])]
    .filter((column) => !given.columns.includes(column) && mayNameGroups(column, rows))
    .slice(0, MOST_CANDIDATES);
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

/** Says so where a table holds several series, one below the other or row by row in turn. */
export function stackedGroups(series: Series, groupNames: readonly string[]): Warning[] {
  const { rows, time, columns, textColumns = [] } = series;
  const times = time?.values ?? (time && codesOf(rows, (row) => time.labels?.[row]).codes);
  const all = [...textColumns, ...columns];
  if (!times || all.length < 2 || isStrictlyOrdered(times)) return [];
  if (!all.some((column) => mayNameGroups(column, rows))) return [];
  const whole: Grouping = { columns: [], codes: new Float64Array(rows), count: 1 };
  const given = all.filter(({ name }) => groupNames.includes(name)).reduce(refine, whole);
  const found = findGrouping(series, times, given);
  if (!found) return [];
  const names = found.columns.map(({ name }) => name);
  const message = `The table holds ${found.count} series, one for each ${names.map((name) => showValue(name)).join(" and ")}, and their times overlap. Analyse each by itself: give detect or batch \`groupBy\` ${showValue(names.join())}. To take all rows as one series, set \`layout\` to rows.`;
  return [{ code: "stacked-groups", message }];
}
