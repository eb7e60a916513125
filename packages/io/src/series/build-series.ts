import { invalidInput } from "@breakline/core";
import type { BreaklineError, Column, Series } from "@breakline/core";
import type { ReadSettings } from "../options.js";
import { reshape } from "../table/reshape.js";
import type { Table } from "../table/table.js";
import type { Field } from "./fields.js";
import { keepSmallSteps } from "./large-integers.js";
import { clearMissingCode } from "./missing-codes.js";
import { assignRoles } from "./roles.js";
import { stackedGroups } from "./stacked.js";
import { inTimeOrder } from "./time-order.js";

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

function checkHasRows({ columns, rows }: Table): void {
  if (columns.length === 0) throw invalidInput("The input is empty: it has no rows of data.");
  if (rows === 0) throw invalidInput("The input has a header but no rows of data.");
}

/** Gives each column of a table its meaning. */
export function buildSeries(written: Table, settings: ReadSettings): Series {
  checkHasRows(written);
  const table = reshape(written, settings);
  checkHasRows(table);
  const roles = assignRoles(table, settings);
  if (roles.timeError) throw roles.timeError;

  const warnings = [...roles.warnings];
  const badCells: BreaklineError[] = [];
  const columns: Column[] = [];
  const textColumns: Column[] = [];
  for (const field of roles.others) {
    const { name, raw, salvage, error, values = salvage?.values } = field;
    if (roles.analysed.has(field)) {
      if (error && !salvage) throw error;
      warnings.push(...(field.warnings ?? []));
      if (values) warnings.push(...keepSmallSteps(raw, values));
      if (values && !settings.missingWords) warnings.push(...clearMissingCode(name, values));
    }
    // Groups keep their names as written, such as "4 KiB".
    if (values && (raw.isPlain() || !roles.groups.includes(field))) {
      badCells.push(...(salvage?.errors ?? []));
      columns.push({ name, values });
      continue;
    }
    const column = textColumn(field, table.rows);
    const message = `Left out ${JSON.stringify(name)}: it holds over a million different texts.`;
    if (column) textColumns.push(column);
    else warnings.push({ code: "text-columns", message });
  }
  const asRead = { rows: table.rows, columns, textColumns, time: roles.axis, warnings };
  // Batches and regressions expect many rows for each time.
  if (settings.layout !== "rows" && !settings.batch && !settings.response) {
    const groupNames = roles.groups.map(({ name }) => name);
    warnings.push(...stackedGroups(asRead, groupNames));
  }
  const { series, order } = inTimeOrder(asRead, settings);
  const places =
    badCells.length > 0 && order ? new Map(Array.from(order, (row, at) => [row, at])) : undefined;
  for (const { message, row = 0, column } of badCells) {
    const index = places?.get(row) ?? row;
    settings.onBadCell?.(invalidInput(message, { row: index, column }));
  }
  return series;
}
