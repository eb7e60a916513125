import { cellKind } from "../cells/kind.js";
import { isTimeName, mayNameEpoch } from "../series/time-names.js";
import { isRecord, toCell, type Fields } from "../table/records.js";
import { isList, isScalar, tableOfColumns, tableOfObject } from "./shapes.js";
import type { ColumnList, JsonTable } from "./shapes.js";

/** A table somewhere in a document. */
export interface NestedTable extends JsonTable {
  /** The keys that lead to it. Positions in arrays are not part of it. */
  readonly path: readonly string[];
  /** The field or the position in each item that holds its time. */
  readonly timeKey?: string;
  readonly hasNumbers: boolean;
  /** Where it is one of an array of series: the texts that stand beside it. */
  readonly labels?: Record<string, string>;
  /** Where it is an object of columns. */
  readonly columns?: readonly ColumnList[];
}

const SAMPLED_ITEMS = 20;
/** Seconds since 1970 have been larger since 1973. */
const LEAST_EPOCH = 1e8;

function isMoment(value: unknown): boolean {
  return cellKind(toCell(value)) === "date" || (isScalar(value) && Number(value) >= LEAST_EPOCH);
}

/** In a pair, either may be the time; a counter may be as large, but does not step as evenly. */
function timeInPairs(pairs: readonly unknown[][]): string | undefined {
  const unevenness = (j: number): number =>
    new Set(pairs.slice(1).map((pair, i) => Number(pair[j]) - Number(pairs[i][j]))).size;
  const rises = (j: number): boolean => Number(pairs.at(-1)?.[j]) > Number(pairs[0][j]);
  const [first, second] = [0, 1].map((j) => pairs.every((pair) => isMoment(pair[j])));
  if (!first || !second) return first ? "0" : second ? "1" : undefined;
  return rises(1) && (!rises(0) || unevenness(1) < unevenness(0)) ? "1" : "0";
}

function describe(table: JsonTable, path: readonly string[]): NestedTable {
  const sample: unknown[] = [];
  for (const item of table.items()) if (sample.push(item) === SAMPLED_ITEMS) break;
  const holdsNumber = (value: unknown): boolean =>
    isScalar(value)
      ? cellKind(toCell(value)) === "number"
      : Object.values(value as object).some(holdsNumber);
  const [first] = sample;
  const isTime = ([key, value]: [string, unknown]): boolean =>
    cellKind(toCell(value)) === "date" ||
    ((isTimeName(key) || mayNameEpoch(key) || key === "index") && isMoment(value));
  const timeKey = isRecord(first)
    ? Object.entries(first).find(isTime)?.[0]
    : sample.every((item): item is unknown[] => Array.isArray(item) && item.length > 1)
      ? timeInPairs(sample)
      : undefined;
  return { ...table, path, timeKey, hasNumbers: sample.some(holdsNumber) };
}

/** The texts of an object and of those directly inside it, such as the labels of a metric. */
function labelsOf(node: Fields): Record<string, string> {
  const inner = Object.values(node).filter(isRecord);
  const entries = [node, ...inner.filter((each) => Object.keys(each).length < 50)].flatMap((each) =>
    Object.entries(each).filter((entry): entry is [string, string] => typeof entry[1] === "string"),
  );
  return Object.fromEntries(entries);
}

function tablesInArray(items: unknown[], path: readonly string[]): NestedTable[] {
  const own = describe({ length: items.length, items: () => items }, path);
  const inside = (item: unknown): NestedTable[] =>
    isRecord(item) || (isList(item) && !isScalar(item[0])) ? findTables(item, path) : [];
  const inner = items.slice(0, SAMPLED_ITEMS).flatMap(inside);
  const isWrapper =
    items.length === 1 || (items.length === 2 && isRecord(items[0]) !== isRecord(items[1]));
  const holdsSeries =
    own.timeKey === undefined && inner.some(({ timeKey }) => timeKey !== undefined);
  if (!holdsSeries && !(isWrapper && inner.some(({ length }) => length > 1))) return [own];
  return items.flatMap((item) =>
    inside(item).map((table) => ({
      ...table,
      labels: { ...(isRecord(item) ? labelsOf(item) : {}), ...table.labels },
    })),
  );
}

function tablesInObject(node: Fields, path: readonly string[]): NestedTable[] {
  const whole = tableOfObject(node, path.length === 0);
  if (whole) return [describe(whole, path)];
  const entries = Object.entries(node);
  const isColumn = (entry: [string, unknown]): entry is [string, unknown[]] =>
    isList(entry[1]) && entry[1].every(isScalar);
  const inner = entries.flatMap((entry) =>
    isColumn(entry) ? [] : findTables(entry[1], [...path, entry[0]]),
  );
  const lists = entries.filter(isColumn);
  const length = lists.reduce((most, [, cells]) => Math.max(most, cells.length), 0);
  // A short list of tags or names is no column. One of numbers is, and its length is an error.
  const isNote = ([, cells]: ColumnList): boolean =>
    cells.length < length && (cells.length * 4 <= length || cellKind(toCell(cells[0])) === "word");
  const columns: ColumnList[] = lists.filter((list) => !isNote(list));
  if (columns.length === 0) return inner;
  if (columns.some(([, cells]) => cells.length < length))
    return [...inner, { ...tableOfColumns(columns), length, path, hasNumbers: true }];
  // The times may stand in one object, and the values in others below it.
  const isTimed = describe(tableOfColumns(columns), path).timeKey !== undefined;
  const below = inner.filter(
    (table) => isTimed && table.columns && table.length === length && table.timeKey === undefined,
  );
  for (const table of below) {
    for (const [name, cells] of table.columns ?? []) {
      const isTaken = columns.some(([other]) => other === name);
      columns.push([isTaken ? `${name} (${columns.length + 1})` : name, cells]);
    }
  }
  const own = { ...describe(tableOfColumns(columns), path), columns };
  return [own, ...inner.filter((table) => !below.includes(table))];
}

/** All the tables of a document, however deep an API has wrapped them. */
export function findTables(node: unknown, path: readonly string[] = []): NestedTable[] {
  if (isList(node)) return tablesInArray(node, path);
  return isRecord(node) ? tablesInObject(node, path) : [];
}
