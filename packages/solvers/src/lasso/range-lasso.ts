import { ColumnTable } from "../column-table.js";
import { solveLasso } from "./lasso.js";
import type { LassoPenalty } from "./working-set.js";

/** The running sums of all columns together stay within this many numbers. */
const MOST_SUMS = 2 ** 24;
/** Few fits ever use more covariates than this. */
const COLUMNS_PLANNED = 256;
const LEAST_SPACING = 5;

/**
 * The lasso of one response over any row range, for any number of covariates. A covariate's column
 * of the Gram matrix is summed along the rows when it first enters a fit, and serves all later ones.
 */
export class RangeLasso {
  readonly release: () => void;

  private readonly table: ColumnTable;
  private readonly vectors: readonly Float64Array[];
  private readonly rows: number;
  private readonly spacing: number;
  private readonly sums = new Map<number, Float64Array>();
  private readonly buffers: Float64Array[] = [];

  constructor(covariates: readonly Float64Array[], response: Float64Array) {
    const columns = [...covariates, response];
    const planned = columns.length * Math.min(columns.length, COLUMNS_PLANNED);
    this.rows = response.length;
    this.spacing = Math.max(LEAST_SPACING, Math.ceil((this.rows * planned) / MOST_SUMS));
    this.table = new ColumnTable(columns, this.rows);
    this.vectors = columns.map((_, j) => this.table.vector(j));
    this.release = this.table.release;
  }

  /** Solves as `solveLasso` does, from and into `coefficients`. Returns the residual sum of squares. */
  fit(
    start: number,
    end: number,
    penalty: LassoPenalty,
    coefficients: Float64Array,
    tolerance?: number,
  ): number {
    const response = this.vectors.length - 1;
    let used = 0;
    const columnOf = (j: number): Float64Array =>
      this.products(j, start, end, (this.buffers[used++] ??= new Float64Array(response + 1)));
    const cross = columnOf(response);
    const { explained } = solveLasso(columnOf, cross, penalty, coefficients, tolerance);
    return Math.max(0, cross[response] - explained);
  }

  private products(j: number, start: number, end: number, out: Float64Array): Float64Array {
    const { spacing } = this;
    const width = out.length;
    const final = Math.floor(this.rows / spacing);
    const first = Math.min(final, Math.round(start / spacing));
    const last = Math.min(final, Math.round(end / spacing));
    const sums = this.sums.get(j) ?? this.sumColumn(j);
    for (let k = 0; k < width; k++) out[k] = sums[last * width + k] - sums[first * width + k];
    this.addRows(j, start, first * spacing, out);
    this.addRows(j, last * spacing, end, out);
    return out;
  }

  /** Adds the rows from `from` to `to`, or takes them off where those are in falling order. */
  private addRows(j: number, from: number, to: number, out: Float64Array): void {
    if (from === to) return;
    const part = this.table.products(this.vectors[j], Math.min(from, to), Math.max(from, to));
    const sign = Math.sign(to - from);
    for (let k = 0; k < out.length; k++) out[k] += sign * part[k];
  }

  private sumColumn(j: number): Float64Array {
    const { spacing } = this;
    const width = this.vectors.length;
    const steps = Math.floor(this.rows / spacing);
    const sums = new Float64Array((steps + 1) * width);
    for (let step = 0; step < steps; step++) {
      const part = this.table.products(this.vectors[j], step * spacing, (step + 1) * spacing);
      for (let k = 0; k < width; k++)
        sums[(step + 1) * width + k] = sums[step * width + k] + part[k];
    }
    if (this.sums.size * sums.length > 2 * MOST_SUMS) this.sums.clear();
    this.sums.set(j, sums);
    return sums;
  }
}
