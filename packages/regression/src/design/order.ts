import { invalidOption, originalRow, timeLabel } from "@breakline/core";
import type { Context, Details, Findings, Series } from "@breakline/core";
import { residualColumns, takeRows, unknownName } from "@breakline/core/internal";
import { sortOrder } from "@breakline/core-stats/internal";
import type { BreakRule } from "@breakline/solvers/internal";

export interface OrderedDetails extends Details {
  /** Present under `orderBy`. */
  readonly order?: {
    readonly column: string;
    /** For each change, the column's least value in the new segment. */
    readonly thresholds: readonly number[];
    /** The user's rows, in the order in which they were analysed. */
    readonly rows: readonly number[];
  };
}

function orderingValues({ columns, time }: Series, name: string): Float64Array {
  const column = columns.find((candidate) => candidate.name === name);
  if (column) return column.values;
  if (time?.name !== name) {
    const names = [...columns, ...(time ? [time] : [])].map((known) => known.name);
    throw unknownName("orderBy", "column", name, names);
  }
  if (time.values?.every(Number.isFinite)) return time.values;
  throw invalidOption("orderBy", name, "a column with a number or date in every row");
}

/** Runs a method on the rows sorted by a column, with no change between equal values. */
export function inOrder<MethodDetails extends OrderedDetails>(
  series: Series,
  orderBy: string | undefined,
  context: Context,
  run: (sorted: Series, canBreak: BreakRule) => Findings<MethodDetails>,
): Findings<MethodDetails> {
  if (orderBy === undefined) return run(series, () => true);
  const sorted = takeRows(series, sortOrder(orderingValues(series, orderBy)));
  const values = orderingValues(sorted, orderBy);
  const findings = run(sorted, (index) => values[index] !== values[index - 1]);
  context.warn(
    "sorted",
    `Rows were sorted by ${JSON.stringify(orderBy)}, and change points count the sorted rows.`,
  );
  const label = (index: number): string | undefined =>
    sorted.time?.name === orderBy ? timeLabel(sorted, index) : String(values[index]);
  const order = {
    column: orderBy,
    thresholds: findings.changes.map(({ index }) => values[index]),
    rows: Array.from(values, (_, row) => originalRow(sorted, row)),
  };
  return {
    ...findings,
    residuals: residualColumns(sorted, findings),
    changes: findings.changes.map((change) => ({ ...change, time: label(change.index) })),
    details: { ...(findings.details as MethodDetails), order },
  };
}
