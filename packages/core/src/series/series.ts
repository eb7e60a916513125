import type { Warning } from "../detection/detection.js";

/** One variable. NaN marks a missing value. */
export interface Column {
  readonly name: string;
  readonly values: Float64Array;
  /** For a text column: the distinct texts, which `values` index. */
  readonly levels?: readonly string[];
}

/** What labels the rows. It has `labels`, `values` or both. */
export interface TimeAxis {
  readonly name: string;
  /** Each row's label as the user wrote it. */
  readonly labels?: readonly string[];
  /** Each row's position, which gives trend models the real spacing. */
  readonly values?: Float64Array;
  /** Whether `values` are milliseconds since 1970 in UTC. */
  readonly isDate?: boolean;
  /** In place of `labels` for very many dates: one label in ISO form, whose layout all share. */
  readonly labelExample?: string;
}

/** The roles of a column that says how much evidence each row holds. A series has at most one. */
export const WEIGHTING_ROLES = ["trials", "exposure", "weights"] as const;
export type WeightingRole = (typeof WEIGHTING_ROLES)[number];

/** Plain data, so that it can be sent to a thread. Nothing may write to its arrays. */
export interface Series {
  readonly rows: number;
  /** The numeric columns to analyse; for a regression, the covariates. */
  readonly columns: readonly Column[];
  readonly time?: TimeAxis;
  readonly response?: readonly Column[];
  /** Rows with the same value form a batch. */
  readonly batch?: Column;
  /** The columns count successes out of these. A detector sees whole numbers above 0 here. */
  readonly trials?: Column;
  /** The columns count events in this much time, area or population. A detector sees it above 0. */
  readonly exposure?: Column;
  /** A row's noise variance is inversely proportional to its weight. A detector sees it above 0. */
  readonly weights?: Column;
  /** Columns with `levels`. Only detectors that ask for them analyse them. */
  readonly textColumns?: readonly Column[];
  /** Present where rows were left out: each remaining row's index in the user's data. */
  readonly originalRows?: Int32Array;
  /** What the reader noticed; copied into the result. */
  readonly warnings?: readonly Warning[];
}

/**
 * The index in the user's data of a row that a detector sees.
 *
 * @example
 * originalRow({ ...toSeries([5, 7]), originalRows: Int32Array.of(0, 2) }, 1); // => 2
 */
export function originalRow(series: Series, row: number): number {
  return series.originalRows ? series.originalRows[row] : row;
}

/**
 * A row's time as text, where the series has a time axis.
 *
 * @example
 * timeLabel(toSeries({ year: [2020, 2021], sales: [5, 7] }), 1); // => 2021
 */
export function timeLabel({ time }: Series, row: number): string | undefined {
  if (time?.labels) return time.labels[row];
  const position = time?.values?.[row];
  if (position === undefined || !Number.isFinite(position)) return undefined;
  if (!time?.isDate) return String(position);
  const iso = new Date(position).toISOString();
  // The digits come from this row, and the rest from the example.
  if (time.labelExample) return time.labelExample.replace(/\d/g, (_, at: number) => iso[at]);
  return iso.replace(/T00:00:00\.000Z$|\.000(?=Z$)/, "");
}

const MILLISECONDS_A_DAY = 86_400_000;

/**
 * Where each row lies, rising strictly, for models that need the spacing: the time (in days, for
 * dates) where that rises strictly, and the original row index otherwise.
 */
export function rowPositions(series: Series): { values: Float64Array; unit: string } {
  const { time } = series;
  const times = time?.values;
  if (times?.every((at, row) => at > (row === 0 ? -Infinity : times[row - 1]))) {
    return time?.isDate
      ? { values: times.map((at) => at / MILLISECONDS_A_DAY), unit: "day" }
      : { values: times, unit: time?.name ?? "time" };
  }
  const values = new Float64Array(series.rows);
  for (let row = 0; row < series.rows; row++) values[row] = originalRow(series, row);
  return { values, unit: "row" };
}

/** Whether all the values that are present are equal. */
export function isConstant(values: Float64Array): boolean {
  const first = values.find((value) => !Number.isNaN(value));
  return values.every((value) => value === first || Number.isNaN(value));
}

/** Whether a column cannot hold a change. The same count out of more trials is one. */
export function isConstantIn({ trials, exposure }: Series, { values }: Column): boolean {
  const sizes = (trials ?? exposure)?.values;
  // Most rates differ within the first rows, which spares dividing them all.
  const isConstantOver = (part: Float64Array): boolean =>
    isConstant(sizes ? part.map((count, row) => count / sizes[row]) : part);
  return isConstantOver(values.subarray(0, 64)) && isConstantOver(values);
}

/** The series with `change` applied to every analysed numeric column, responses included. */
export function mapValues(series: Series, change: (column: Column) => Float64Array): Series {
  const apply = (column: Column): Column => ({ ...column, values: change(column) });
  return { ...series, columns: series.columns.map(apply), response: series.response?.map(apply) };
}

/** The series with only the given rows, in the given order. */
export function takeRows(series: Series, rows: Int32Array): Series {
  function take(values: Float64Array): Float64Array {
    const taken = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
    return taken;
  }
  const takeColumn = (column: Column): Column => ({ ...column, values: take(column.values) });
  const { time } = series;
  const labels = time?.labels;
  return {
    ...mapValues(series, ({ values }) => take(values)),
    rows: rows.length,
    time: time && {
      ...time,
      labels: labels && Array.from(rows, (row) => labels[row]),
      values: time.values && take(time.values),
    },
    batch: series.batch && takeColumn(series.batch),
    trials: series.trials && takeColumn(series.trials),
    exposure: series.exposure && takeColumn(series.exposure),
    weights: series.weights && takeColumn(series.weights),
    textColumns: series.textColumns?.map(takeColumn),
    originalRows: rows.map((row) => originalRow(series, row)),
  };
}

export function withWarning(series: Series, code: string, message: string): Series {
  return { ...series, warnings: [...(series.warnings ?? []), { code, message }] };
}

/** Column names for a message. */
export function listNames(columns: readonly Pick<Column, "name">[]): string {
  const names = columns.slice(0, 10).map(({ name }) => JSON.stringify(name));
  return names.join(", ") + (columns.length > 10 ? ` and ${columns.length - 10} more` : "");
}

/** Sets constant columns aside, with a warning. */
export function dropConstantColumns(series: Series): Series {
  const constant = new Set(series.columns.filter((column) => isConstantIn(series, column)));
  if (constant.size === 0) return series;
  const columns = series.columns.filter((column) => !constant.has(column));
  const message = `Left out ${listNames([...constant])}: the values are constant.`;
  return withWarning({ ...series, columns }, "constant-columns", message);
}
