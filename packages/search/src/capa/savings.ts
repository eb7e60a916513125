import { prefixSums } from "@breakline/core-stats/internal";

/** One column in units of its normal state. */
export interface StandardColumn {
  readonly values: Float64Array;
  /** No episode's variance is taken to be less. It is at most 1. */
  readonly varianceFloor: number;
}

/** An episode in k columns pays the lesser of `episode` + k · `column`, and `everyColumn`. */
export interface Penalties {
  readonly episode: number;
  readonly column: number;
  readonly everyColumn: number;
  /** For one value. */
  readonly anomaly: number;
}

function prefixSquares(values: Float64Array): Float64Array {
  const squares = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) squares[row] = values[row] * values[row];
  return prefixSums(squares);
}

/** What it saves, in -2 log-likelihood, to give some rows a mean of their own, or a variance too. */
export class Savings {
  readonly penalties: Penalties;
  /** How many parameters an episode has in each column. */
  readonly degrees: number;
  readonly width: number;
  /** After `measure`: the sum of the columns' savings, and of their excesses over half a column's penalty. */
  total = 0;
  excess = 0;
  private readonly columns: readonly StandardColumn[];
  private readonly sums: readonly Float64Array[];
  private readonly squares?: readonly Float64Array[];

  constructor(columns: readonly StandardColumn[], withVariance: boolean, penalties: Penalties) {
    this.columns = columns;
    this.penalties = penalties;
    this.width = columns.length;
    this.degrees = withVariance ? 2 : 1;
    this.sums = columns.map(({ values }) => prefixSums(values));
    if (withVariance) this.squares = columns.map(({ values }) => prefixSquares(values));
  }

  /**
   * One column's saving. It never exceeds the sum of its savings on the two sides of a split.
   * Where it is under `rough`, a slightly larger figure may stand in for it, which spares a logarithm.
   */
  of(column: number, start: number, end: number, rough = 0): number {
    const length = end - start;
    const perRow = 1 / length;
    const mean = (this.sums[column][end] - this.sums[column][start]) * perRow;
    if (!this.squares) return length * mean * mean;
    const meanSquare = (this.squares[column][end] - this.squares[column][start]) * perRow;
    const variance = meanSquare - mean * mean;
    // v − 1 − ln v is at most (v − 1)² / (2 min(1, v)).
    const divisor = variance < 1 ? 2 * variance : 2;
    const ceiling = length * (mean * mean + ((variance - 1) * (variance - 1)) / divisor);
    if (variance > 0 && ceiling < rough) return ceiling;
    const fitted = Math.max(variance, this.columns[column].varianceFloor);
    return length * (meanSquare - Math.log(fitted) - Math.max(0, variance) / fitted);
  }

  /** An episode's saving less its penalty, with the best choice of columns. With `rough`, no less than that. */
  measure(start: number, end: number, rough = 0): number {
    const { episode, column, everyColumn } = this.penalties;
    let total = 0;
    let excess = 0;
    let chosen = 0;
    for (let j = 0; j < this.width; j++) {
      const saving = this.of(j, start, end, rough);
      total += saving;
      if (2 * saving > column) excess += saving - column / 2;
      if (saving > column) chosen += saving - column;
    }
    this.total = total;
    this.excess = excess;
    return Math.max(chosen - episode, total - everyColumn);
  }

  /** What it saves to call a row's extreme values single anomalies. */
  anomalies(row: number): number {
    let saving = 0;
    for (const { values } of this.columns)
      saving += Math.max(0, values[row] ** 2 - this.penalties.anomaly);
    return saving;
  }
}
