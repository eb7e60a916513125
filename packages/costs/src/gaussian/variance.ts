import { defineCost } from "@breakline/core";
import type { PreparedCost, SegmentParameters, Series } from "@breakline/core";
import { listNames, meanAndSd } from "@breakline/core/internal";
import { independentColumns } from "@breakline/core-linalg/internal";
import { meanProducts, sum } from "@breakline/core-stats/internal";
import type { Evaluator } from "../sums/evaluator.js";
import { squaredError } from "../sums/squared-error.js";
import { scaleModel } from "../totals/scale-model.js";
import { totalCost } from "../totals/total-cost.js";
import { segmentLogDeterminant } from "./log-determinant.js";
import { floorColumn, flooredLog, type FlooredColumn } from "./variance-floor.js";

function squareInPlace(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= values[i];
  return values;
}

/** It uses up the column's values. */
function singleColumn(column: FlooredColumn, ownMean: boolean, perRow: number): Evaluator {
  const { values, finest } = column;
  if (!ownMean) return totalCost("mean", [scaleModel(squareInPlace(values), 1, perRow)]);
  const cost = (scatter: number, length: number): number =>
    length * (flooredLog(scatter / length) + perRow);
  const { evaluate, evaluateStarts, evaluateEnds, runningSums } = squaredError(
    [{ values, centre: 0, scale: 1 }],
    finest,
  );
  return {
    runningSums: runningSums && { ...runningSums, gaussianPerRow: perRow },
    evaluate: (start, end) => cost(evaluate(start, end), end - start),
    evaluateStarts:
      evaluateStarts &&
      ((firstStart, count, end, out) => {
        evaluateStarts(firstStart, count, end, out);
        for (let i = 0; i < count; i++) out[i] = cost(out[i], end - firstStart - i);
      }),
    evaluateEnds:
      evaluateEnds &&
      ((start, firstEnd, count, out) => {
        evaluateEnds(start, firstEnd, count, out);
        for (let i = 0; i < count; i++) out[i] = cost(out[i], firstEnd + i - start);
      }),
  };
}

function manyColumns(
  columns: readonly FlooredColumn[],
  ownMean: boolean,
  perRow: number,
): Evaluator {
  const logDeterminant = segmentLogDeterminant(
    columns.map(({ values }) => values),
    ownMean,
  );
  return { evaluate: (start, end) => (end - start) * (logDeterminant(start, end) + perRow) };
}

function gaussianCost(series: Series, ownMean: boolean): PreparedCost {
  const all = series.columns.map(({ values }) => floorColumn(values));
  const kept =
    all.length === 1 ? [0] : independentColumns(meanProducts(all.map(({ values }) => values)));
  const columns = kept.map((j) => all[j]);
  const size = columns.length;
  const perRow = sum(columns.map(({ logFloor }) => logFloor + Math.log(2 * Math.PI) + 1));
  const dropped = series.columns.filter((_, j) => !kept.includes(j));
  const message = `The cost ignores ${listNames(dropped)}, which the other columns determine.`;
  return {
    ...(size === 1
      ? singleColumn(columns[0], ownMean, perRow)
      : manyColumns(columns, ownMean, perRow)),
    minSize: Math.max(2, size + 1),
    // Shorter segments are often nearly singular by chance, which reads as a change.
    defaultMinSize: 2 * size + 8,
    parameterCount: (size * (size + (ownMean ? 3 : 1))) / 2,
    splittingNeverRaises: true,
    warnings: dropped.length > 0 ? [{ code: "collinear-columns", message }] : [],
  };
}

/**
 * Gaussian likelihood with each segment's own covariance about the mean of the whole series.
 *
 * @example
 * const { series } = simulate("spread", { rows: 200, at: [120], size: 8 });
 * optimal(series, { cost: variance() }).changePoints; // => [ 120 ]
 */
export const variance = defineCost({
  id: "variance",
  summary: "A change in spread or correlation, about a constant level",
  options: {},
  prepare(series) {
    const levels = series.columns.map(({ values }) => meanAndSd(values)[0]);
    const fit = (start: number, end: number): SegmentParameters => ({
      sd: series.columns.map(({ values }, j) => {
        const [mean, sd] = meanAndSd(values, start, end);
        return Math.hypot(sd, mean - levels[j]);
      }),
    });
    return { ...gaussianCost(series, false), estimates: { mean: levels }, fit };
  },
});

/**
 * Gaussian likelihood with each segment's own mean and covariance.
 *
 * @example
 * const { series } = simulate("spread", { rows: 200, at: [120], size: 8 });
 * optimal(series, { cost: meanVariance() }).changePoints; // => [ 120 ]
 */
export const meanVariance = defineCost({
  id: "mean-variance",
  summary: "A change in level, spread or correlation",
  options: {},
  prepare: (series) => gaussianCost(series, true),
});
