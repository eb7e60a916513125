import { invalidInput, showValue } from "../errors.js";
import { fieldType, holdsIsoDates, numericColumn, textColumn, timeAxis } from "./cells.js";
import type { Field } from "./cells.js";
import { findByName } from "./select.js";
import type { Series } from "./series.js";

type Cell = number | boolean | bigint | null | undefined;

/** An interface fits only an index signature of `any`. The symbols keep lists and promises out. */
interface NamedColumns {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  readonly [name: string]: any;
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.toStringTag]?: never;
}

/** Everything that an entry point takes as data. Nested arrays and objects are rows. */
export type SeriesInput =
  | Series
  | ArrayLike<Cell>
  | readonly ArrayLike<Cell>[]
  | readonly object[]
  | Readonly<Record<string, ArrayLike<Cell | string | Date>>>
  | NamedColumns
  | { to2DArray(): number[][] };

const TIME_NAME = /^(time|timestamp|date|datetime|year)$/i;

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !(value instanceof Date);
}

function isSeries(data: unknown): data is Series {
  return isRecord(data) && typeof data.rows === "number" && Array.isArray(data.columns);
}

function fieldsOfRows(rows: unknown[], width: number): Field[] {
  const lists = rows.map((cells, row) => {
    if (isList(cells) && cells.length === width) return cells;
    const found = isList(cells) ? `has ${cells.length}` : `is ${showValue(cells)}`;
    throw invalidInput(`Row 0 has ${width} values, but row ${row} ${found}.`, { row });
  });
  if (rows.length < 10 && width >= Math.max(20, 5 * rows.length)) {
    throw invalidInput(
      `The data has ${rows.length} rows of ${width} columns, so rows and columns look swapped. Give one inner array for each point in time, or an object of named columns.`,
    );
  }
  return Array.from({ length: width }, (_, j) => ({
    name: width === 1 ? "value" : `x${j + 1}`,
    cells: lists.map((cells) => cells[j]),
  }));
}

function fieldsOfRecords(rows: unknown[]): Field[] {
  const names = new Set<string>();
  const records = rows.map((record, row) => {
    if (!isRecord(record)) {
      throw invalidInput(`Row ${row} is ${showValue(record)}, but row 0 is an object.`, { row });
    }
    for (const name of Object.keys(record)) names.add(name);
    return record;
  });
  return [...names].map((name) => ({ name, cells: records.map((record) => record[name]) }));
}

function fieldsOf(data: unknown): Field[] {
  if (isList(data)) {
    if (isList(data[0])) return fieldsOfRows(Array.from(data), data[0].length);
    if (isRecord(data[0])) return fieldsOfRecords(Array.from(data));
    return [numericField("value", data)];
  }
  if (isRecord(data)) {
    if (typeof data.to2DArray === "function") {
      return fieldsOf((data as { to2DArray(): unknown }).to2DArray());
    }
    const fields = Object.entries(data).map(([name, cells]) => ({ name, cells }));
    if (fields.length > 0 && fields.every(({ cells }) => isList(cells))) return fields as Field[];
  }
  throw invalidInput(
    `The data is ${showValue(data)}. Give an array of numbers, of rows or of objects, or an object of columns.`,
  );
}

function numericField(name: string, cells: ArrayLike<unknown>): Field {
  return { name, cells: numericColumn({ name, cells }).values };
}

function findTimeField(fields: readonly Field[]): Field | undefined {
  if (fields.length < 2) return undefined;
  return (
    fields.find(({ name }) => TIME_NAME.test(name)) ??
    fields.find((field) => fieldType(field) === "date") ??
    fields.find((field) => fieldType(field) === "text" && holdsIsoDates(field))
  );
}

function checkLengths(series: Series): Series {
  const { columns, response = [], textColumns = [], time } = series;
  const others = [series.batch, series.trials, series.exposure, series.weights];
  const all = [...columns, ...response, ...textColumns, ...others.flatMap((each) => each ?? [])];
  for (const { name, values } of all) {
    if (!(values instanceof Float64Array)) {
      throw invalidInput(`Column "${name}" of a Series must be a Float64Array.`, { column: name });
    }
    checkLength(name, values, series.rows);
  }
  for (const list of [time?.labels, time?.values]) {
    if (time && list) checkLength(time.name, list, series.rows);
  }
  return series;
}

function checkLength(column: string, { length }: ArrayLike<unknown>, rows: number): void {
  if (length === rows) return;
  throw invalidInput(`Column "${column}" has ${length} values, but there are ${rows} rows.`, {
    column,
  });
}

/**
 * Reads any accepted shape as a Series, copying nothing that is already a Float64Array. The time
 * axis is the field named `time`, or else one that holds dates or is named like a time. Inner
 * arrays and objects are rows.
 *
 * @example
 * toSeries([[1, 2], [3, 4], [5, 6]]).rows; // => 3
 */
export function toSeries(data: SeriesInput, time?: string): Series {
  if (isSeries(data)) return checkLengths(data);
  const fields = fieldsOf(data);
  const timeField = time === undefined ? findTimeField(fields) : findByName("time", time, fields);
  const rest = fields.filter((field) => field !== timeField);
  const numeric = new Set(rest.filter((field) => fieldType(field) === "number"));
  return checkLengths({
    rows: fields[0]?.cells.length ?? 0,
    columns: [...numeric].map(numericColumn),
    textColumns: rest.filter((field) => !numeric.has(field)).map(textColumn),
    time: timeField && timeAxis(timeField),
  });
}
