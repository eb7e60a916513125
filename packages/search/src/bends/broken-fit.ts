import { extend, firstRowCost, join, type HeightCost } from "./height-cost.js";
import type { LineTable } from "./line-moments.js";

/** Carries a cost from the row `from` to the later row `to`, over the rows after `from`. */
export function forwards(table: LineTable, cost: HeightCost, from: number, to: number): HeightCost {
  return extend(cost, table.over(from + 1, to + 1), table.positions[from], table.positions[to]);
}

/** For each knot, the cost of the rows after it. The knots include the first and last rows. */
export function costsAfter(table: LineTable, knots: readonly number[]): HeightCost[] {
  const { positions } = table;
  const costs: HeightCost[] = [{ least: 0, best: 0, variance: Infinity }];
  for (let k = knots.length - 1; k > 0; k--) {
    const [from, to] = [knots[k], knots[k - 1]];
    costs.push(
      extend(costs[costs.length - 1], table.over(to + 1, from + 1), positions[from], positions[to]),
    );
  }
  return costs.reverse();
}

/** The least-squares continuous line that bends on the given rows. */
export class BrokenFit {
  /** The first row, the bends and the last row. */
  readonly knots: readonly number[];
  readonly heights: readonly number[];
  readonly error: number;
  private readonly table: LineTable;
  private readonly before: HeightCost[];
  private readonly after: HeightCost[];

  constructor(table: LineTable, bends: readonly number[]) {
    const knots = [0, ...bends, table.values.length - 1];
    const before = [firstRowCost(table)];
    for (let k = 1; k < knots.length; k++)
      before.push(forwards(table, before[k - 1], knots[k - 1], knots[k]));
    const after = costsAfter(table, knots);
    this.table = table;
    this.knots = knots;
    this.before = before;
    this.after = after;
    this.heights = before.map((cost, k) => join(cost, after[k]).best);
    this.error = before[knots.length - 1].least;
  }

  /** The slope from knot `k` to the next. */
  slope(k: number): number {
    return (this.heights[k + 1] - this.heights[k]) / this.span(k);
  }

  /** Its variance under noise of variance 1, with the bends taken as known. */
  slopeVariance(k: number): number {
    const { weight, middle, spread } = this.table.over(this.knots[k] + 1, this.knots[k + 1] + 1);
    const span = this.span(k);
    const share = (middle - this.table.positions[this.knots[k]]) / span;
    const tilt = spread / span ** 2;
    // The precision matrix of the two heights.
    const first = 1 / this.before[k].variance + weight * (1 - share) ** 2 + tilt;
    const second = 1 / this.after[k + 1].variance + weight * share ** 2 + tilt;
    const both = weight * share * (1 - share) - tilt;
    return (first + second + 2 * both) / (first * second - both * both) / span ** 2;
  }

  /** The error with knot `k` moved to `row`, or with no row removed, and all heights fitted afresh. */
  errorWith(k: number, row?: number): number {
    const { table, knots } = this;
    const cost =
      row === undefined
        ? this.before[k - 1]
        : forwards(table, this.before[k - 1], knots[k - 1], row);
    return join(forwards(table, cost, row ?? knots[k - 1], knots[k + 1]), this.after[k + 1]).least;
  }

  /** The line's value at every row. */
  fitted(): Float64Array {
    const { knots, heights, table } = this;
    const line = new Float64Array(table.values.length).fill(heights[0]);
    for (let k = 0; k + 1 < knots.length; k++) {
      const [slope, origin] = [this.slope(k), table.positions[knots[k]]];
      for (let row = knots[k] + 1; row <= knots[k + 1]; row++) {
        line[row] = heights[k] + slope * (table.positions[row] - origin);
      }
    }
    return line;
  }

  private span(k: number): number {
    return this.table.positions[this.knots[k + 1]] - this.table.positions[this.knots[k]];
  }
}
