import { invalidInput, originalRow, type PreparedCost, type Series } from "@breakline/core";
import { rangeTotal, runningTotals } from "../sums/running-totals.js";
import { withFormula, type SumFormula } from "../sums/sum-formula.js";

function firstRefused(values: Float64Array, accepts: (value: number) => boolean): number {
  for (let row = 0; row < values.length; row++) if (!accepts(values[row])) return row;
  return -1;
}

/** Throws at the first value that the cost `id` cannot take. `expected` says what it can. */
export function checkValues(
  series: Series,
  id: string,
  expected: string,
  accepts: (value: number) => boolean,
): void {
  for (const { name, values } of series.columns) {
    const at = firstRefused(values, accepts);
    if (at < 0) continue;
    const row = originalRow(series, at);
    const message = `The cost ${id} takes ${expected}, but row ${row} of column "${name}" is ${values[at]}.`;
    throw invalidInput(message, { row, column: name });
  }
}

/** How a column's cost follows from a segment's total and size. */
export interface TotalModel {
  readonly cost: (total: number, size: number) => number;
  /** The same in the terms of exact search. */
  readonly formula: Pick<SumFormula, "kind" | "weight" | "perRow" | "dispersion">;
  readonly values: Float64Array;
  /** A row's size is 1 where absent. */
  readonly sizes?: Float64Array;
  /** What turns the ratio of total to size into the user's units; 1 where absent. */
  readonly unit?: number;
}

/** A cost that sees each column only through its total and size, and fits their ratio as `parameter`. */
export function totalCost(
  parameter: "mean" | "rate" | "probability",
  models: readonly TotalModel[],
): PreparedCost {
  const totals = models.map(({ values }) => runningTotals(values));
  const sizes = models.map((model) => model.sizes && runningTotals(model.sizes));
  function sizeOf(start: number, end: number, column: number): number {
    const summed = sizes[column];
    return summed ? rangeTotal(summed, start, end) : end - start;
  }
  function evaluate(start: number, end: number): number {
    let cost = 0;
    for (let j = 0; j < models.length; j++) {
      cost += models[j].cost(rangeTotal(totals[j], start, end), sizeOf(start, end, j));
    }
    return cost;
  }
  return {
    minSize: 1,
    parameterCount: models.length,
    splittingNeverRaises: true,
    evaluate:
      models.length === 1
        ? withFormula(evaluate, {
            ...models[0].formula,
            sums: totals[0].sums,
            sumRests: totals[0].rests,
            sizes: sizes[0]?.sums,
            sizeRests: sizes[0]?.rests,
          })
        : evaluate,
    fit: (start, end) => ({
      [parameter]: models.map(
        ({ unit = 1 }, j) => (unit * rangeTotal(totals[j], start, end)) / sizeOf(start, end, j),
      ),
    }),
  };
}
