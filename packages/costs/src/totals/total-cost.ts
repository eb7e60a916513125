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

/** A cost that sees each column only through its segment total, and fits its mean as `parameter`. */
export function totalCost(
  series: Series,
  parameter: "mean" | "rate" | "probability",
  columnCost: (total: number, length: number, column: number) => number,
): PreparedCost {
  const sums = series.columns.map(({ values }) => preciseSums(values));
  return {
    minSize: 1,
    parameterCount: sums.length,
    splittingNeverRaises: true,
    evaluate(start, end) {
      let cost = 0;
      for (let j = 0; j < sums.length; j++) {
        cost += columnCost(rangeSum(sums[j], start, end), end - start, j);
      }
      return cost;
    },
    fit: (start, end) => ({
      [parameter]: sums.map((column) => rangeSum(column, start, end) / (end - start)),
    }),
  };
}
