import type { Change, Column, Context, Panel, Series } from "@breakline/core";
import { unknownName } from "@breakline/core/internal";
import { countBelow, sortOrder } from "@breakline/core-stats/internal";
import type { BreakRule } from "@breakline/solvers/internal";

/** A variable whose level sets the regime of each explained row. */
export interface Switch {
  /** Absent for time. */
  readonly column?: string;
  readonly delay: number;
  readonly values: Float64Array;
  /** The explained rows, by rising value. */
  readonly order: Int32Array;
  /** Whether a regime may start at this place in the order. */
  readonly canBreak: BreakRule;
}

export function columnNamed({ columns }: Series, name: string): Column {
  const column = columns.find((candidate) => candidate.name === name);
  if (column) return column;
  const names = columns.map((known) => known.name);
  throw unknownName("switchOn", "column", name, names);
}

/** For the rows from `offset` on. With no column, the variable is the row's own index. */
export function switchOf(rows: number, offset: number, column?: Column, delay = 0): Switch {
  const values =
    column?.values.subarray(offset - delay, rows - delay) ??
    new Float64Array(rows - offset).map((_, row) => offset + row);
  const order = sortOrder(values);
  const canBreak = (place: number): boolean => values[order[place]] !== values[order[place - 1]];
  return { column: column?.name, delay, values, order, canBreak };
}

/** Columns of the sorted rows, put back in time order. */
export function inTimeOrder(columns: readonly Float64Array[], { order }: Switch): Float64Array[] {
  return columns.map((sorted) => {
    const values = new Float64Array(sorted.length);
    order.forEach((row, place) => (values[row] = sorted[place]));
    return values;
  });
}

export function labelOf({ column = "time", delay }: Pick<Switch, "column" | "delay">): string {
  return delay > 0 ? `${column}, ${delay} earlier` : column;
}

/** The last value of the lower regime, which is the threshold, and the first of the upper. */
export function gapAt({ values, order }: Switch, boundary: number): [number, number] {
  return [values[order[boundary - 1]], values[order[boundary]]];
}

/** The regime of every row. Those before `offset`, which nothing explains, follow the first after. */
export function regimesOf(
  { values }: Switch,
  thresholds: readonly number[],
  offset: number,
): number[] {
  return Array.from({ length: offset + values.length }, (_, row) =>
    countBelow(thresholds, values[Math.max(0, row - offset)]),
  );
}

/** A change wherever the regime differs from that of the row before, and each segment's regime. */
export function regimeRuns(regimes: readonly number[]): {
  changes: Change[];
  parameters: { regime: number }[];
} {
  const starts = [...regimes.keys()].filter((row) => regimes[row] !== regimes[row - 1]);
  return {
    changes: starts.slice(1).map((index) => ({ index })),
    parameters: starts.map((row) => ({ regime: regimes[row] })),
  };
}

export function regimePanel(regimes: readonly number[]): Panel {
  const lines = [{ name: "regime", values: regimes }];
  return { kind: "curve", title: "The regime of each row", label: "regime", lines };
}

/** A variable that holds the row's own shock makes regimes out of noise. */
export function warnIfSimultaneous(
  { column, delay, values }: Switch,
  modelled: readonly Column[],
  context: Context,
): void {
  if (column === undefined || delay > 0) return;
  const twin = modelled.find((each) =>
    each.values.subarray(-values.length).every((value, row) => value === values[row]),
  );
  if (!twin) return;
  const message = `The switching variable equals ${JSON.stringify(twin.name)} in the same row, so regimes depend on the noise that they should explain. Use an earlier value.`;
  context.warn("simultaneous-switch", message);
}
