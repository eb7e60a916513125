import { findByName, invalidInput, takeRows, WEIGHTING_ROLES, withWarning } from "@breakline/core";
import type { BreaklineError, Column, Series, Warning } from "@breakline/core";
import type { ReadSettings } from "../options.js";
import type { Table } from "../table/table.js";
import { readFields, type Field } from "./fields.js";
import { axisOf, direction, findTime, isRowNumber } from "./find-time.js";

/** A text column with more distinct values than this holds identifiers, which no method can use. */
const MOST_LEVELS = 1_000_000;

function textColumn({ name, raw }: Field, rows: number): Column | undefined {
  const codes = new Map<string, number>();
  const values = new Float64Array(rows).fill(NaN);
  raw.forEach((written, number, row) => {
    if (codes.size > MOST_LEVELS || (written === "" && Number.isNaN(number))) return;
    const text = written || String(number);
    const code = codes.get(text) ?? codes.size;
    if (code === codes.size) codes.set(text, code);
    values[row] = code;
  });
  return codes.size > MOST_LEVELS ? undefined : { name, values, levels: [...codes.keys()] };
}

function inTimeOrder(series: Series): Series {
  if (!series.time?.values || direction(series.time.values) >= 0) return series;
  const backwards = new Int32Array(series.rows).map((_, row) => series.rows - 1 - row);
  const reversed = { ...takeRows(series, backwards), originalRows: undefined };
  const message =
    "The file runs newest first. It was analysed in time order, and index 0 is its last row.";
  return withWarning(reversed, "newest-first", message);
}

/** Gives each column of a table its meaning. */
export function buildSeries(table: Table, settings: ReadSettings): Series {
  if (table.columns.length === 0) throw invalidInput("The input is empty: it has no rows of data.");
  if (table.rows === 0) throw invalidInput("The input has a header but no rows of data.");
  const fields = readFields(table, settings);
  const named = (option: string, names: string | readonly string[] = []): Field[] =>
    [names].flat().map((name) => findByName(option, name, fields));
  const asked = new Set([
    ...named("columns", settings.columns),
    ...named("response", settings.response),
    ...WEIGHTING_ROLES.flatMap((role) => named(role, settings[role])),
  ]);
  const [batch] = named("batch", settings.batch);
  const [given] = named("time", settings.time);

  const warnings: Warning[] = [...table.warnings];
  const context = { table, settings, warnings };
  const free = fields.filter((field) => !asked.has(field) && field !== batch);
  const time = given ? { axis: axisOf(given, context), fields: [given] } : findTime(free, context);

  const badCells: BreaklineError[] = [];
  const columns: Column[] = [];
  const textColumns: Column[] = [];
  const others = fields.filter((field) => !time?.fields.includes(field));
  const numericCount = others.filter(({ values }) => values).length;
  for (const field of others) {
    const { name, salvage, error, values = salvage?.values } = field;
    const isByDefault = !settings.columns && !asked.has(field) && field !== batch;
    const leaveOut = (code: string, reason: string): unknown =>
      warnings.push({ code, message: `Left out ${JSON.stringify(name)}: ${reason}.` });
    if (error && !salvage && (isByDefault || asked.has(field))) throw error;
    badCells.push(...(salvage?.errors ?? []));
    if (isByDefault && numericCount > 1 && isRowNumber(field, table))
      leaveOut("row-numbers", "it numbers the rows");
    else if (values) columns.push({ name, values });
    else {
      const column = textColumn(field, table.rows);
      if (column) textColumns.push(column);
      else leaveOut("text-columns", "it holds over a million different texts");
    }
  }
  const asRead = { rows: table.rows, columns, textColumns, time: time?.axis, warnings };
  const series = inTimeOrder(asRead);
  for (const { message, row = 0, column } of badCells) {
    const index = series === asRead ? row : table.rows - 1 - row;
    settings.onBadCell?.(invalidInput(message, { row: index, column }));
  }
  return series;
}
