import type { Matrix } from "@breakline/core-linalg";
import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "./generated/columns.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

/** Kernels read and write two rows at a time. */
const SPARE_ROWS = 2;

/** Columns in kernel memory, for SIMD products over row ranges. Spare vectors hold results. */
export class ColumnTable {
  readonly functions: Functions;
  /** Hands the memory on. The table must not be used afterwards. */
  readonly release: () => void;

  private readonly stride: number;
  private readonly cells: Float64Array;
  private readonly every: Int32Array;
  private readonly chosen: Int32Array;
  private readonly results: Float64Array;
  private readonly weighted: Float64Array;

  constructor(columns: readonly Float64Array[], rows: number, spareVectors = 0) {
    const count = columns.length;
    this.stride = rows + SPARE_ROWS;
    const { functions, buffers, release } = kernel.open({
      cells: [Float64Array, (count + spareVectors) * this.stride],
      every: [Int32Array, count],
      chosen: [Int32Array, count],
      results: [Float64Array, count + 3],
      weighted: [Float64Array, this.stride],
    });
    this.functions = functions;
    this.release = release;
    this.cells = buffers.cells;
    this.every = buffers.every;
    this.chosen = buffers.chosen;
    this.results = buffers.results;
    this.weighted = buffers.weighted;
    columns.forEach((column, j) => {
      this.cells.set(column, j * this.stride);
      this.every[j] = j;
    });
  }

  /** A view of a column; the spare vectors come after the columns. */
  vector(index: number): Float64Array {
    return this.cells.subarray(index * this.stride, (index + 1) * this.stride - SPARE_ROWS);
  }

  /** Sets the vector `out` to Σ coefficient × column over `[start, end)`. */
  combine(coefficients: Float64Array, start: number, end: number, out: Float64Array): void {
    const { cells, stride, chosen, results } = this;
    let count = 0;
    for (let j = 0; j < coefficients.length; j++) {
      if (coefficients[j] === 0) continue;
      chosen[count] = j;
      results[count++] = coefficients[j];
    }
    const indices = chosen.byteOffset;
    const weights = results.byteOffset;
    this.functions.combine(
      cells.byteOffset,
      stride,
      indices,
      weights,
      count,
      start,
      end,
      out.byteOffset,
    );
  }

  /** Each column's product with one of the table's vectors, in a buffer that the next call reuses. */
  products(
    vector: Float64Array,
    start: number,
    end: number,
    columns?: readonly number[],
  ): Float64Array {
    const { cells, stride, results } = this;
    const indices = columns ? this.choose(columns) : this.every.byteOffset;
    const count = (columns ?? this.every).length;
    const values = vector.byteOffset;
    const out = results.byteOffset;
    this.functions.products(cells.byteOffset, stride, indices, count, values, start, end, out);
    return results;
  }

  /** Sets `out` to Σ weight × x xᵀ, where x is a row of the given columns. */
  weightedGram(
    weights: Float64Array,
    start: number,
    end: number,
    columns: readonly number[],
    out: Matrix,
  ): void {
    const { cells, stride, results, weighted } = this;
    const indices = this.choose(columns);
    const size = columns.length;
    for (let i = 0; i < size; i++) {
      this.functions.weightedProducts(
        cells.byteOffset,
        stride,
        indices,
        i + 1,
        weights.byteOffset,
        start,
        end,
        weighted.byteOffset,
        results.byteOffset,
      );
      for (let j = 0; j <= i; j++) out.data[i * size + j] = out.data[j * size + i] = results[j];
    }
  }

  private choose(columns: readonly number[]): number {
    for (let k = 0; k < columns.length; k++) this.chosen[k] = columns[k];
    return this.chosen.byteOffset;
  }
}
