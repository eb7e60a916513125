import { defineCost } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { mean, median, quantile } from "@breakline/core-stats";
import { clipOutliers, differences, prefixSums, rescale } from "@breakline/core-stats/internal";
import { segmentMedians } from "./medians.js";
import { RangeOrder } from "./range-order.js";

/** The order tables take about 270 bytes a value. */
const MOST_VALUES = 5_000_000;

/** Laplace noise has one difference in a million beyond this many upper quartiles of them. */
const WILD_DIFFERENCE = 8;
/** Values further out, in widths of the middle 90%, would leave the running sums no digits for the rest. */
const WIDEST_REACH = 1e9;

/** The sd of Laplace noise, from the mean absolute difference once wild differences are capped. */
function cappedNoise(values: Float64Array): number {
  const sizes = differences(values).map(Math.abs);
  const moves = sizes.filter((size) => size > 0);
  if (moves.length === 0) return 0;
  const cap = WILD_DIFFERENCE * quantile(moves, 0.75);
  return Math.SQRT2 * (2 / 3) * mean(sizes.map((size) => Math.min(size, cap)));
}

/**
 * Absolute deviations from each column's segment median, in the data's own units.
 *
 * @example
 * optimal([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30], { cost: l1() }).changePoints; // => [ 6 ]
 */
export const l1 = defineCost({
  id: "l1",
  summary: "A change in the median, under heavy-tailed noise",
  options: {},
  prepare(series) {
    const { rows, columns } = series;
    requireWithin(rows * columns.length, {
      subject: "The cost l1",
      unit: "values",
      limit: MOST_VALUES,
      instead: "The costs biweight and rank also withstand outliers, in less memory.",
    });
    const noises = columns.map(({ values }) => cappedNoise(values));
    const tables = columns.map(({ values }) => {
      const centred = rescale(clipOutliers(values, WIDEST_REACH), median(values), 1);
      return { order: new RangeOrder(centred), sums: prefixSums(centred) };
    });
    return {
      minSize: 1,
      // One row alone costs nothing, so every outlier would be a segment.
      defaultMinSize: 2,
      parameterCount: columns.length,
      splittingNeverRaises: true,
      neverNegative: true,
      penaltyScale: noises.reduce((a, b) => Math.max(a, b), 0) || 1,
      estimates: { noise: noises },
      evaluate(start, end) {
        const length = end - start;
        let deviations = 0;
        for (const { order, sums } of tables) {
          // The upper half less the lower half; the middle of an odd count is in neither.
          const middle = order.select(start, end, length >> 1);
          deviations += sums[end] - sums[start] - 2 * order.sumBelow - (length & 1) * middle;
        }
        return deviations;
      },
      fit: (start, end) => segmentMedians(series, start, end),
    };
  },
});
