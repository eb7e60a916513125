import { defineCost, requireWithin } from "@breakline/core";
import { laplaceNoise, median, prefixSums, rescale } from "@breakline/core-stats";
import { segmentMedians } from "./medians.js";
import { RangeOrder } from "./range-order.js";

/** The order tables take about 270 bytes a value. */
const MOST_VALUES = 5_000_000;

/** Absolute deviations from each column's segment median, in the data's own units. */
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
    const noises = columns.map(({ values }) => laplaceNoise(values));
    const tables = columns.map(({ values }) => {
      const centred = rescale(values, median(values), 1);
      return { order: new RangeOrder(centred), sums: prefixSums(centred) };
    });
    return {
      minSize: 1,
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
