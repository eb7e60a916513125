import type { PreparedCost } from "@breakline/core";
import { countBelow } from "@breakline/core-stats/internal";
import type { Problem } from "../problem.js";
import { PiecewiseLoss } from "./piecewise-loss.js";
import { tieTolerance, type Sweep } from "./sweep.js";

const ROWS_BETWEEN_REPORTS = 1024;

function replaceSorted(sorted: Float64Array, leaving: number, entering: number): void {
  const from = countBelow(sorted, leaving);
  const to = countBelow(sorted, entering);
  if (to > from) sorted.copyWithin(from, from + 1, to);
  else sorted.copyWithin(to + 1, to, from);
  sorted[to > from ? to - 1 : to] = entering;
}

/**
 * Functional pruning for capped squared error (Fearnhead and Rigaill, "Changepoint Detection in the
 * Presence of Outliers"). The function lags `minSize` rows behind the end, so that it holds only
 * starts that are allowed; the rows in between are added to a copy.
 */
export function functionalSweep(
  { rows, minSize, progress }: Problem,
  sweep: Sweep,
  { values, cap }: NonNullable<PreparedCost["cappedSquares"]>,
): void {
  const reach = Math.sqrt(cap);
  const [advanced, pruned] = [new PiecewiseLoss(), new PiecewiseLoss()];
  const atEnd = minSize === 1 ? advanced : new PiecewiseLoss();
  const lastRows = values.slice(0, minSize).sort();
  const oneRow = new Float64Array(1);

  for (let start = 0, end = minSize; end <= rows; start++, end++) {
    if (start % ROWS_BETWEEN_REPORTS === 0) progress(start / rows);
    const tolerance = tieTolerance(sweep, sweep.entry[start]);
    pruned.setMinimum(advanced, sweep.entry[start], start, tolerance);
    oneRow[0] = values[start];
    advanced.setSum(pruned, oneRow, reach);
    if (minSize > 1) {
      atEnd.setSum(pruned, lastRows, reach);
      if (end < rows) replaceSorted(lastRows, values[start], values[end]);
    }
    const best = atEnd.minimum(tolerance);
    sweep.totals[end] = best.total + sweep.penalty;
    sweep.starts[end] = best.start;
  }
}
