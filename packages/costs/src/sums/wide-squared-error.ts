import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/squared-error.js";
import type { Evaluator, ScaledColumn } from "./evaluator.js";

const kernel = defineKernel<Functions>(binary);

/** Results cross from the kernel in pieces of this many. */
const CHUNK = 512;
/** Rows copied in at a time, so that the strided writes stay in the cache. */
const TILE = 128;

function copyTile(
  { values, centre, scale }: ScaledColumn,
  first: number,
  last: number,
  table: Float64Array,
  column: number,
  width: number,
): void {
  const factor = 1 / scale;
  for (let row = first, cell = (first + 1) * width + column; row < last; row++, cell += width) {
    table[cell] = (values[row] - centre) * factor;
  }
}

/** Squared error over several columns, from row-major running sums in a SIMD kernel. */
export function wideSquaredError(columns: readonly ScaledColumn[]): Evaluator {
  const rows = columns[0]?.values.length ?? 1;
  const width = 4 * Math.ceil(columns.length / 4);
  const { functions, buffers } = kernel.open({
    sums: [Float64Array, (rows + 2) * width],
    squares: [Float64Array, rows + 2],
    results: [Float64Array, CHUNK],
  });
  const { sums, results } = buffers;
  for (let first = 0; first < rows; first += TILE) {
    const last = Math.min(rows, first + TILE);
    for (let j = 0; j < columns.length; j++) copyTile(columns[j], first, last, sums, j, width);
  }
  functions.accumulate(sums.byteOffset, buffers.squares.byteOffset, rows, width);

  function evaluateFrom(fixed: number, first: number, count: number, out: Float64Array): void {
    for (let done = 0; done < count; done += CHUNK) {
      const size = Math.min(CHUNK, count - done);
      functions.errors(fixed, first + done, size, results.byteOffset);
      for (let i = 0; i < size; i++) out[done + i] = results[i];
    }
  }
  return {
    evaluate: functions.error,
    evaluateStarts: (firstStart, count, end, out) => evaluateFrom(end, firstStart, count, out),
    evaluateEnds: evaluateFrom,
  };
}
