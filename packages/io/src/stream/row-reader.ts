import { invalidInput, timeLabel } from "@breakline/core";
import type { BreaklineError, Column, Series, Warning } from "@breakline/core";
import type { ReadSettings } from "../options.js";
import { cellTexts } from "../series/dates.js";
import { cellError, settleNumbers, strayError, type Notation } from "../series/numbers.js";
import { assignRoles } from "../series/roles.js";
import { scanNumbers } from "../series/scan-numbers.js";
import { direction } from "../series/steps.js";
import type { RawColumn } from "../table/raw-column.js";
import type { Table } from "../table/table.js";

export interface StreamedRow {
  /** By column name, with NaN for a missing value. */
  readonly values: Record<string, number>;
  /** As written. Where several columns hold the time, their cells with spaces between. */
  readonly time?: string;
  /** With `groupBy`: those columns' cells, with "/" between. */
  readonly group?: string;
}

export interface Rows {
  readonly rows: StreamedRow[];
  readonly warnings: readonly Warning[];
  /** The fault at which the rows stop. */
  readonly error?: unknown;
}

/** Fewer rows than this may run backwards by accident. */
const LEAST_ORDERED_ROWS = 5;

function rowsOf(
  columns: readonly { name: string; values: Float64Array }[],
  count: number,
  timeOf: (row: number) => string | undefined,
  groups: readonly (readonly string[])[],
): StreamedRow[] {
  return Array.from({ length: count }, (_, row) => {
    const values = Object.fromEntries(columns.map(({ name, values }) => [name, values[row]]));
    if (groups.length === 0) return { values, time: timeOf(row) };
    const group = groups.map((cells) => cells[row] || "(missing)").join("/");
    return { values, time: timeOf(row), group };
  });
}

/** The rows of an input that had to be read whole. */
export function rowsOfSeries(series: Series, groups: readonly Column[]): Rows {
  if (series.columns.length === 0) throw invalidInput("The input has no numbers to watch.");
  const cells = groups.map(({ values, levels }) =>
    Array.from(values, (value) => (Number.isNaN(value) ? "" : (levels?.[value] ?? String(value)))),
  );
  const rows = rowsOf(series.columns, series.rows, (row) => timeLabel(series, row), cells);
  return { rows, warnings: series.warnings ?? [] };
}

/** Reads each part of a table with the roles that its first part showed, and in one notation. */
export class RowReader {
  readonly isNewestFirst: boolean;
  readonly warnings: readonly Warning[];
  private readonly settings: ReadSettings;
  private readonly units: Map<string, string>;
  private readonly timeNames: readonly string[];
  private readonly groupNames: readonly string[];
  private readonly notations = new Map<string, Notation>();
  /** Columns that nobody asked for and that have been empty so far. They may yet prove to be text. */
  private readonly unproven = new Set<string>();

  /** `units` holds the unit of each column that has one, and receives those that are found. */
  constructor(first: Table, settings: ReadSettings, units: Map<string, string>) {
    this.settings = settings;
    this.units = units;
    const { timeFields, axis, analysed, groups, warnings } = assignRoles(first, settings);
    for (const { name, raw, kind, mark, error } of analysed) {
      if (kind === "text" && error) throw error;
      if (kind !== "number" && !settings.columns) continue;
      const suffix = units.get(name);
      const unit = suffix === undefined ? undefined : { suffix, count: 1, typical: NaN };
      this.notations.set(name, { mark, unit });
      if (!settings.columns && raw.isEmpty()) this.unproven.add(name);
    }
    if (this.notations.size === 0)
      throw invalidInput(
        `${first.locate(0)} has no number to watch. Set \`columns\` or \`delimiter\`.`,
      );
    this.timeNames = timeFields.map(({ name }) => name);
    this.groupNames = groups.map(({ name }) => name);
    this.warnings = warnings;
    this.isNewestFirst =
      first.rows >= LEAST_ORDERED_ROWS && axis?.values !== undefined && direction(axis.values) < 0;
  }

  read(table: Table): Rows {
    const byName = new Map(table.columns.map((column) => [column.name, column]));
    const warnings = [...table.warnings];
    let [count, error]: [number, BreaklineError?] = [table.rows];
    const columns = [...this.notations.keys()].map((name) => {
      const { values, faults } = this.numbers(byName.get(name), table, warnings);
      for (const fault of faults) {
        if ((fault.row ?? 0) < count) [count, error] = [fault.row ?? 0, fault];
      }
      return { name, values };
    });
    const [times, groups] = [this.timeNames, this.groupNames].map((names) =>
      names.map((name) => {
        const column = byName.get(name);
        return column ? cellTexts(column, table.rows) : [];
      }),
    );
    const timeOf = (row: number): string | undefined =>
      times.length > 0 ? times.map((texts) => texts[row] ?? "").join(" ") : undefined;
    return { rows: rowsOf(columns, count, timeOf, groups), warnings, error };
  }

  /** The values hold up to the first fault. Records may lack a column for a whole part. */
  private numbers(
    column: RawColumn | undefined,
    table: Table,
    warnings: Warning[],
  ): { values: Float64Array; faults: BreaklineError[] } {
    const scan = column && scanNumbers(column, table);
    if (!scan || (scan.numbers === 0 && this.unproven.has(column.name)))
      return { values: new Float64Array(table.rows).fill(NaN), faults: [] };
    const { name } = column;
    const known = this.notations.get(name);
    const read = settleNumbers(scan, table, this.settings, { known });
    const { values, mark, unit, strays, markError } = read;
    this.unproven.delete(name);
    this.notations.set(name, { mark, unit });
    if (unit) this.units.set(name, unit.suffix);
    warnings.push(...read.warnings);

    const faults = markError ? [markError] : [];
    if (strays.length > 0) faults.push(strayError(table, name, strays[0], { unit }));
    const row = values.findIndex((value) => Math.abs(value) === Infinity);
    if (row >= 0) {
      const problem = "which is not a finite number. Correct it, or name it in `missingWords`.";
      faults.push(
        cellError(table, name, { row, text: cellTexts(column, table.rows)[row] }, problem),
      );
    }
    return { values, faults };
  }
}
