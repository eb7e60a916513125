import type { Model, Norm } from "./options.js";

/** The largest contrast in an interval, and where it is. */
export interface Peak {
  readonly index: number;
  readonly contrast: number;
}

/** The fewest rows that a change leaves before it: a bend needs a line to leave. */
const ROWS_BEFORE = { mean: 1, slope: 2 };

/** The least-squares level of `[start, end)` at its middle, and its slope where the model has one. */
export function nullFit(
  model: Model,
  values: Float64Array,
  start: number,
  end: number,
): [number, number] {
  const length = end - start;
  const middle = (start + end - 1) / 2;
  let sum = 0;
  let moment = 0;
  for (let row = start; row < end; row++) {
    const value = values[row] - values[start];
    sum += value;
    moment += (row - middle) * value;
  }
  const slope = model === "slope" ? (12 * moment) / (length * (length * length - 1)) : 0;
  return [values[start] + sum / length, slope];
}

/**
 * A column's squared contrast at a row is the fall in squared error from adding a step, or a bend,
 * there. It is the squared sum of the later residuals (summed twice over, for a bend) times a weight.
 */
export class Contrasts {
  readonly model: Model;
  private readonly weights: Float64Array;
  private readonly combined: Float64Array;

  constructor(model: Model, rows: number) {
    this.model = model;
    this.weights = new Float64Array(rows);
    this.combined = new Float64Array(rows);
  }

  /** The peak of the columns' combined contrast in `[start, end)`; 0 where it is too short. */
  peak(columns: readonly Float64Array[], norm: Norm, start: number, end: number): Peak {
    const first = this.combine(columns, norm, start, end);
    let index = first;
    for (let row = first; row < end; row++)
      if (this.combined[row] > this.combined[index]) index = row;
    const divisor = norm === "l2" ? columns.length : 1;
    return { index, contrast: first < end ? Math.sqrt(this.combined[index] / divisor) : 0 };
  }

  /** One column's contrast at one row of `[start, end)`. */
  at(values: Float64Array, start: number, index: number, end: number): number {
    return index >= this.combine([values], "max", start, end) ? Math.sqrt(this.combined[index]) : 0;
  }

  /** Fills `combined` from the first row that can be a change, and returns that row. */
  private combine(
    columns: readonly Float64Array[],
    norm: Norm,
    start: number,
    end: number,
  ): number {
    const { model, weights, combined } = this;
    const first = start + ROWS_BEFORE[model];
    if (first >= end) return first;
    this.setWeights(first, start, end);
    combined.fill(0, first, end);
    const middle = (start + end - 1) / 2;
    const turn = Math.max(first, Math.ceil(middle));
    const [isBend, isSum] = [model === "slope", norm === "l2"];
    function add(row: number, sum: number): void {
      const square = weights[row] * sum * sum;
      combined[row] = isSum
        ? combined[row] + square
        : square > combined[row]
          ? square
          : combined[row];
    }
    // The earlier residuals give the same square, and summing from the nearer end limits rounding.
    for (const values of columns) {
      const [level, slope] = nullFit(model, values, start, end);
      for (let row = start + 1, once = 0, twice = 0; row < turn; row++) {
        twice += once;
        once += values[row - 1] - level - slope * (row - 1 - middle);
        if (row >= first) add(row, isBend ? twice : once);
      }
      for (let row = end - 1, once = 0, twice = 0; row >= turn; row--) {
        once += values[row] - level - slope * (row - middle);
        twice += once;
        add(row, isBend ? twice : once);
      }
    }
    return first;
  }

  private setWeights(first: number, start: number, end: number): void {
    const length = end - start;
    for (let row = first; row < end; row++) {
      const left = row - start;
      const right = end - row;
      this.weights[row] =
        this.model === "mean"
          ? length / (left * right)
          : (6 * length * (length * length - 1)) /
            (left * (left - 1) * right * (right + 1) * (2 * left * right + left - right + 1));
    }
  }
}
