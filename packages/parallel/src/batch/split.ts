import { findByName, takeRows, type Series } from "@breakline/core";

export interface Part {
  readonly name: string;
  readonly series: Series;
  /** The share of the parts that come before it. */
  readonly progress: number;
  /** The rows of the whole that it took, where it did not take all. */
  readonly rows?: readonly number[];
}

/** A series for each column, or each of those named. The `shared` columns go with every one. */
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

/** A series for each value of one column, in order of first appearance. Its rows count from 0. */
export function* splitGroups(series: Series, by: string): Generator<Part> {
  const { columns, textColumns = [] } = series;
  const key = findByName("groupBy", by, [...columns, ...textColumns]);
  const groups = new Map<number, number[]>();
  key.values.forEach((value, row) => {
    if (groups.get(value)?.push(row) === undefined) groups.set(value, [row]);
  });
  const rest = {
    ...series,
    columns: columns.filter((column) => column !== key),
    textColumns: textColumns.filter((column) => column !== key),
  };
  for (const [position, [value, rows]] of [...groups].entries()) {
    const name = Number.isNaN(value) ? "(missing)" : (key.levels?.[value] ?? String(value));
    yield {
      name,
      rows,
      progress: position / groups.size,
      series: { ...takeRows(rest, Int32Array.from(rows)), originalRows: undefined },
    };
  }
}
