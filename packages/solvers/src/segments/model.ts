// Segmentation by penalised fits, whose losses a split can raise and whose solvers gain from warm starts.

/** Whether a segment may start at this row. */
export type BreakRule = (index: number) => boolean;

/** A penalised fit of any segment. Losses are -2 log-likelihood, without the lasso's own term. */
export interface SparseModel {
  readonly rows: number;
  readonly size: number;
  /** Fits from and into `coefficients`, and returns the loss. `precise` is for what is reported. */
  readonly fit: (
    start: number,
    end: number,
    coefficients: Float64Array,
    precise?: boolean,
  ) => number;
  /** The loss of each row of `[start, end)` under fixed coefficients, up to terms in the response alone. */
  readonly rowLosses: (coefficients: Float64Array, start: number, end: number) => Float64Array;
}

/** The sum, over segments, of the loss and the price is minimised. */
export interface SparseProblem {
  readonly model: SparseModel;
  readonly minSize: number;
  readonly price: (length: number) => number;
  readonly canBreak: BreakRule;
  readonly progress: (fraction: number) => void;
}

export interface Partition {
  readonly changePoints: readonly number[];
  /** With the prices. */
  readonly total: number;
}

/** The loss and price of one segment. */
export function segmentTotal(
  { model, price }: SparseProblem,
  start: number,
  end: number,
  coefficients: Float64Array,
): number {
  return model.fit(start, end, coefficients) + price(end - start);
}

/** Rising rows inside `(start, end)` about `stride` apart, at each of which a segment may start. */
export function breakGrid(
  start: number,
  end: number,
  stride: number,
  canBreak: BreakRule,
): number[] {
  const grid: number[] = [];
  let due = start + stride;
  for (let row = start + 1; row < end; row++) {
    if (row < Math.round(due) || !canBreak(row)) continue;
    grid.push(row);
    while (Math.round(due) <= row) due += stride;
  }
  return grid;
}
