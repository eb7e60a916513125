import { invalidInput, originalRow, type PreparedCost, type Series } from "@breakline/core";
import { preciseSums, rangeSum } from "../sums/precise-sums.js";

/** Throws at the first value that the cost `id` cannot take. `expected` says what it can. */
export function checkValues(
  series: Series,
  id: string,
  expected: string,
  accepts: (value: number) => boolean,
): void {
  for (const { name, values } of series.columns) {
    const at = values.findIndex((value) => !accepts(value));
    if (at < 0) continue;
    const row = originalRow(series, at);
    const message = `The cost ${id} takes ${expected}, but row ${row} of column "${name}" is ${values[at]}.`;
    throw invalidInput(message, { row, column: name });
  }
}

/**
 * A cost that sees each column only through its segment total and the segment's size, and fits their
 * ratio as `parameter`. A row's size is 1, or its entry in that column's `sizes`.
 */
export function totalCost(
  series: Series,
  parameter: "mean" | "rate" | "probability",
  columnCost: (total: number, size: number, column: number) => number,
  sizes: readonly (Float64Array | undefined)[] = [],
): PreparedCost {
  const sums = series.columns.map(({ values }) => preciseSums(values));
  const sizeSums = sums.map((_, j) => sizes[j] && preciseSums(sizes[j]));
  function sizeOf(start: number, end: number, column: number): number {
    const summed = sizeSums[column];
    return summed ? rangeSum(summed, start, end) : end - start;
  }
  return {
    minSize: 1,
    parameterCount: sums.length,
    splittingNeverRaises: true,
    evaluate(start, end) {
      let cost = 0;
      for (let j = 0; j < sums.length; j++) {
        cost += columnCost(rangeSum(sums[j], start, end), sizeOf(start, end, j), j);
      }
      return cost;
    },
    fit: (start, end) => ({
      [parameter]: sums.map((column, j) => rangeSum(column, start, end) / sizeOf(start, end, j)),
    }),
  };
}
