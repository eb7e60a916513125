import { BreaklineError, invalidInput, invalidOption, originalRow } from "@breakline/core";
import { toSeries } from "@breakline/core";
import type { Column, Context, Series, SeriesInput } from "@breakline/core";
import { findByName, listNames, requireWithin, takeRows } from "@breakline/core/internal";
import type { SharedSettings } from "./options.js";

const MOST_ROWS = 5000;

/** The complete rows of the user's table. */
export interface Records {
  readonly times: Float64Array;
  readonly events: Float64Array;
  /** The columns that were asked for by role, in that order. */
  readonly roles: readonly Column[];
  readonly covariates: readonly Column[];
  /** A row's index in the user's table. */
  readonly source: (row: number) => number;
}

function allColumns({ columns, textColumns = [], time }: Series): Column[] {
  const timed = time?.values && !time.isDate ? [{ name: time.name, values: time.values }] : [];
  return [...timed, ...columns, ...textColumns];
}

function completeRows(table: Series, { missing }: SharedSettings, context: Context): Int32Array {
  const gappy = table.columns.filter(({ name, values }) => {
    const row = values.findIndex((value) => Math.abs(value) === Infinity);
    if (row >= 0)
      throw invalidInput(`Row ${row} of column "${name}" is ${values[row]}.`, {
        row,
        column: name,
      });
    return values.some(Number.isNaN);
  });
  if (gappy.length > 0 && missing === "error") {
    const [row, column] = [gappy[0].values.findIndex(Number.isNaN), gappy[0].name];
    const message = `Row ${row} of column "${column}" is missing. Fill it in, or set \`missing\` to skip.`;
    throw new BreaklineError("missing-values", message, { row, column });
  }
  const kept = new Int32Array(table.rows)
    .map((_, row) => row)
    .filter((row) => gappy.every(({ values }) => !Number.isNaN(values[row])));
  if (gappy.length > 0) {
    const message = `Skipped ${table.rows - kept.length} of ${table.rows} rows for missing values in ${listNames(gappy)}.`;
    if (kept.length === 0) throw new BreaklineError("missing-values", message);
    context.warn("missing-skipped", message);
  }
  return kept;
}

function checkEvents({ name, values }: Column, source: Records["source"]): void {
  const odd = values.findIndex((value) => value !== 0 && value !== 1);
  if (odd >= 0) {
    const message = `Row ${source(odd)} of column "${name}" is ${values[odd]}, but it must be 1 for an event or 0 for a censored time.`;
    throw invalidInput(message, { row: source(odd), column: name });
  }
  if (values.includes(1)) return;
  throw invalidInput(`There are no events: column "${name}" is 0, for censored, in every row.`, {
    column: name,
  });
}

/** `hint` is added to the message about a time of exactly zero. */
export function requirePositiveTimes({ times, source }: Records, column: string, hint = ""): void {
  const at = times.findIndex((time) => time <= 0);
  if (at < 0) return;
  const message = `Row ${source(at)} of column "${column}" is ${times[at]}, but times must be above zero.`;
  throw invalidInput(times[at] === 0 ? message + hint : message, { row: source(at), column });
}

/** `roles` are further columns that are no covariates, each with the option that names it. */
export function readRecords(
  data: SeriesInput,
  settings: SharedSettings,
  roles: readonly (readonly [option: string, name: string])[],
  context: Context,
): Records {
  const series = toSeries(data);
  if (series.rows === 0) throw invalidInput("There are no rows.");
  const instead = "Fit a random sample of the subjects.";
  requireWithin(series.rows, {
    subject: "A survival model",
    unit: "rows",
    limit: MOST_ROWS,
    instead,
  });
  const all = allColumns(series);
  const named = [["time", settings.time], ["event", settings.event], ...roles].map(
    ([option, name], i) => {
      const column = findByName(option, name, all);
      if (i < 2 && column.levels) throw invalidOption(option, name, "a numeric column");
      return column;
    },
  );
  const covariates =
    settings.covariates?.map((name) => findByName("covariates", name, all)) ??
    all.filter((column) => !named.includes(column));
  const columns = [...named, ...covariates];
  const repeated = columns.filter((column, i) => columns.indexOf(column) < i);
  if (repeated.length > 0)
    throw invalidInput(`The options give ${listNames(repeated)} more than one role.`);

  const table = { rows: series.rows, columns };
  const complete = takeRows(table, completeRows(table, settings, context));
  const source = (row: number): number => originalRow(series, originalRow(complete, row));
  const [time, event] = complete.columns;
  checkEvents(event, source);
  return {
    times: time.values,
    events: event.values,
    roles: complete.columns.slice(2, named.length),
    covariates: complete.columns.slice(named.length),
    source,
  };
}
