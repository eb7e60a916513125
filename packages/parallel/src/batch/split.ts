import type { Column, Series } from "@breakline/core";
import { findByName, takeRows } from "@breakline/core/internal";

export interface Part {
  readonly name: string;
  readonly series: Series;
  /** The share of the parts that come before it. */
  readonly progress: number;
  /** The rows of the whole that it took, where it did not take all. */
  readonly rows?: readonly number[];
}

/**
 * A series for each column, or each of those named. The `shared` columns go with every one.
 *
 * @example
 * Array.from(splitColumns(toSeries({ a: [1], b: [2] })), ({ name }) => name); // => [ 'a', 'b' ]
 */
export function* splitColumns(
  series: Series,
  names?: readonly string[],
  shared: readonly string[] = [],
): Generator<Part> {
  const all = [...series.columns, ...(series.textColumns ?? [])];
  const kept = shared.map((name) => findByName("response", name, all));
  const chosen =
    names?.map((name) => findByName("columns", name, series.columns)) ?? series.columns;
  const own = [...new Set(chosen)].filter((column) => !kept.includes(column));
  for (const [position, column] of own.entries()) {
    const columns = [column, ...kept.filter(({ levels }) => !levels)];
    yield {
      name: column.name,
      progress: position / own.length,
      series: { ...series, columns, textColumns: kept.filter(({ levels }) => levels) },
    };
  }
}

/** The columns of these names. One name with a comma in it comes from a command line as several. */
function groupColumns(by: string | readonly string[], all: readonly Column[]): Column[] {
  const names = [by].flat();
  const squeeze = (name: string): string => name.replace(/\s/g, "");
  const whole = names.length > 1 && all.find(({ name }) => squeeze(name) === squeeze(names.join()));
  return whole ? [whole] : names.map((name) => findByName("groupBy", name, all));
}

/**
 * A series for each value of one column, or each combination of several, in order of first
 * appearance. Its rows count from 0, and its name joins the values with "/".
 *
 * @example
 * const table = toSeries({ shop: ["east", "west", "east"], sales: [5, 7, 6] });
 * Array.from(splitGroups(table, "shop"), ({ name }) => name); // => [ 'east', 'west' ]
 */
export function* splitGroups(series: Series, by: string | readonly string[]): Generator<Part> {
  const { columns, textColumns = [], warnings } = series;
  const keys = groupColumns(by, [...columns, ...textColumns]);
  const groups = new Map<number | string, number[]>();
  for (let row = 0; row < series.rows; row++) {
    const key =
      keys.length === 1 ? keys[0].values[row] : keys.map(({ values }) => values[row]).join();
    if (groups.get(key)?.push(row) === undefined) groups.set(key, [row]);
  }
  const rest = {
    ...series,
    columns: columns.filter((column) => !keys.includes(column)),
    textColumns: textColumns.filter((column) => !keys.includes(column)),
    warnings: warnings?.filter(({ code }) => code !== "stacked-groups"),
  };
  for (const [position, rows] of [...groups.values()].entries()) {
    const labels = keys.map(({ values: { [rows[0]]: value }, levels }) =>
      Number.isNaN(value) ? "(missing)" : (levels?.[value] ?? String(value)),
    );
    yield {
      name: labels.join("/"),
      rows,
      progress: position / groups.size,
      series: { ...takeRows(rest, Int32Array.from(rows)), originalRows: undefined },
    };
  }
}
