import { invalidInput } from "@breakline/core";
import { cellKind } from "../cells/kind.js";
import { plainNumber } from "../cells/number.js";
import { isRecord, type Fields } from "../table/records.js";

/** The rows that one part of a document holds. */
export interface JsonTable {
  readonly length: number;
  /** Records, arrays or single values. It can be called again. */
  readonly items: () => Iterable<unknown>;
  /** The fields that label the rows, as the index of pandas does. */
  readonly index?: readonly string[];
}

export type ColumnList = readonly [name: string, cells: readonly unknown[]];

/** A map of names to values with fewer entries than this is a record, not a series. */
const LEAST_NAMED_ROWS = 10;

export function isScalar(value: unknown): boolean {
  return typeof value !== "object" || value === null;
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length > 0;
}

export function tableOfColumns(columns: readonly ColumnList[]): JsonTable {
  const [firstName, { length }] = columns[0];
  function* items(): Iterable<Fields> {
    const odd = columns.find(([, cells]) => cells.length !== length);
    if (odd) {
      const message = `Column "${odd[0]}" has ${odd[1].length} values, but "${firstName}" has ${length}. Use null for a missing value.`;
      throw invalidInput(message, { column: odd[0] });
    }
    for (let row = 0; row < length; row++)
      yield Object.fromEntries(columns.map(([name, cells]) => [name, cells[row]]));
  }
  return { length, items };
}

/** A column's name, given as text, as the levels of pandas, or as a description. */
function columnName(column: unknown): string {
  if (Array.isArray(column)) return column.map(String).join(" ").trim();
  return String(isRecord(column) ? (column.name ?? column.text ?? column.label) : column);
}

function distinctNames(columns: readonly unknown[]): string[] {
  const seen = new Set<string>();
  return columns.map(columnName).map((name, j) => {
    const own = seen.has(name) ? `${name} (${j + 1})` : name;
    seen.add(own);
    // A space keeps a name that is a number in its place among the keys of a record.
    return ` ${own}`;
  });
}

/** Names apart from rows, as pandas' "split", InfluxDB and SQL services write. */
function splitTable(node: Fields): JsonTable | undefined {
  const columns = node.columns ?? node.column_names ?? node.cols ?? node.fields ?? node.meta;
  const rows = node.data ?? node.values ?? node.rows;
  if (!isList(rows)) return undefined;
  const labels = isList(node.index) && node.index.length === rows.length ? node.index : undefined;
  const isSeries = labels && "name" in node && isScalar(rows[0]);
  if (!isSeries && !(isList(columns) && Array.isArray(rows[0]))) return undefined;
  const names = distinctNames(isList(columns) ? columns : [node.name ?? "value"]);
  const levels = Array.isArray(labels?.[0]) ? labels[0].map((_, j) => `level_${j}`) : ["index"];
  // Numbers from 0 say nothing.
  const index = labels?.some((label, row) => label !== row) ? levels : [];
  const keys = [...index, ...names];
  function* items(): Iterable<Fields> {
    for (const [position, row] of (rows as unknown[]).entries()) {
      const cells = [index.length > 0 ? labels?.[position] : [], row].flat();
      if (cells.length > keys.length)
        throw invalidInput(
          `Item ${position + 1} has more values than the ${names.length} columns.`,
        );
      yield Object.fromEntries(keys.map((key, j) => [key, cells[j]]));
    }
  }
  return { length: rows.length, items, index };
}

/** Data beside a schema: pandas' "table", and a data frame of Grafana. */
function describedTable({ schema, data }: Fields): JsonTable | undefined {
  if (!isRecord(schema) || !isList(schema.fields)) return undefined;
  if (isList(data) && isRecord(data[0]))
    return {
      length: data.length,
      items: () => data,
      index: [schema.primaryKey].flat().map(String),
    };
  const columns = isRecord(data) && data.values;
  if (!isList(columns) || !columns.every(isList)) return undefined;
  const names = distinctNames(schema.fields);
  return tableOfColumns(columns.map((cells, j) => [names[j] ?? `x${j + 1}`, cells]));
}

function areRowKeys(keys: readonly string[]): boolean {
  const isRowKey = (key: string): boolean =>
    !Number.isNaN(plainNumber(key.trim())) || cellKind(key) === "date";
  return keys.length > 0 && isRowKey(keys[0]) && isRowKey(keys[keys.length - 1]);
}

/** { column: { row: value } }, as pandas writes by default, and { row: value or record }. */
function keyedTable(node: Fields, isRoot: boolean): JsonTable | undefined {
  const keys = Object.keys(node);
  const values = Object.values(node);
  const index = ["index"];
  const byRow = (): JsonTable => ({
    length: keys.length,
    index,
    items: () =>
      values.map((value, row) => ({ index: keys[row], ...(isRecord(value) ? value : { value }) })),
  });
  if (!values.every(isRecord) || values.length === 0) {
    const isSeries = isRoot && keys.length >= LEAST_NAMED_ROWS;
    const isNumeric = values.every((value) => typeof value === "number" || value === null);
    const isFlat = values.every((value) => !Array.isArray(value));
    return (isFlat && areRowKeys(keys)) || (isSeries && isNumeric) ? byRow() : undefined;
  }
  const inner = Object.keys(values[0]);
  const [isOuterKeyed, isInnerKeyed] = [areRowKeys(keys), areRowKeys(inner)];
  if (isOuterKeyed && (!isInnerKeyed || keys.length > inner.length)) return byRow();
  if (!values.every((cells) => Object.values(cells).every(isScalar))) return undefined;
  const rows = new Set(values.flatMap((cells) => Object.keys(cells)));
  if (!values.every((cells) => areRowKeys(Object.keys(cells)))) {
    // Rows and columns both have names, such as commits and benchmarks. Rows are the more.
    const isFull = values.every((cells) => Object.keys(cells).length === rows.size);
    if (!isRoot || !isFull || Math.max(rows.size, keys.length) < LEAST_NAMED_ROWS) return undefined;
    if (keys.length > rows.size) return byRow();
  }
  function* items(): Iterable<Fields> {
    for (const row of rows)
      yield {
        index: row,
        ...Object.fromEntries(keys.map((name) => [name, (node[name] as Fields)[row]])),
      };
  }
  return { length: rows.size, index, items };
}

/** The table that an object is as a whole, if it is one. */
export function tableOfObject(node: Fields, isRoot: boolean): JsonTable | undefined {
  return describedTable(node) ?? splitTable(node) ?? keyedTable(node, isRoot);
}
