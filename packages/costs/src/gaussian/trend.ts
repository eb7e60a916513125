import { defineCost, option, type SegmentParameters } from "@breakline/core";
import { rowPositions } from "@breakline/core/internal";
import { fitLine, standardise, trendNoise } from "@breakline/core-stats/internal";
import { centredProduct, preciseSums } from "../sums/precise-sums.js";
import { weightedLines } from "./weighted.js";

/** Squared error about each segment's own straight line, in units of the noise. */
export const trend = defineCost({
  id: "trend",
  summary: "A change in a straight line: its slope, its level or both",
  options: {
    noise: option.number({
      description: "The sd of the noise. By default it is estimated from neighbouring rows.",
      above: 0,
    }),
  },
  weighting: ["weights"],
  prepare(series, { noise }) {
    const { values: positions, unit } = rowPositions(series);
    const shape = {
      minSize: 2,
      // A line passes through any two rows.
      defaultMinSize: 3,
      parameterCount: 2 * series.columns.length,
      splittingNeverRaises: true,
      neverNegative: true,
    };
    if (series.weights) {
      const { noises, ...lines } = weightedLines(series, positions, series.weights.values, noise);
      return { ...shape, ...lines, estimates: { noise: noises, slopePer: unit } };
    }
    const times = standardise(positions).values;
    const timeSums = preciseSums(times);
    const timeSquares = preciseSums(times, times);
    const noises = series.columns.map(({ values }) => noise ?? trendNoise(values, positions));
    const tables = series.columns.map(({ values }, j) => {
      // Taking out the overall line changes no segment's residuals, and keeps the sums small.
      const { level, slope } = fitLine(values, times);
      const rest = values.map(
        (value, row) => (value - level - slope * (times[row] - times[0])) / (noises[j] || 1),
      );
      return {
        sums: preciseSums(rest),
        squares: preciseSums(rest, rest),
        cross: preciseSums(rest, times),
      };
    });

    function evaluate(start: number, end: number): number {
      const timeSpread = centredProduct(timeSquares, timeSums, timeSums, start, end);
      let error = 0;
      for (const { sums, squares, cross } of tables) {
        const tilt = centredProduct(cross, sums, timeSums, start, end);
        error += centredProduct(squares, sums, sums, start, end) - (tilt * tilt) / timeSpread;
      }
      return error;
    }

    function fit(start: number, end: number): SegmentParameters {
      const lines = series.columns.map(({ values }) =>
        fitLine(values.subarray(start, end), positions.subarray(start, end)),
      );
      const span = positions[end - 1] - positions[start];
      return {
        slope: lines.map(({ slope }) => slope),
        startLevel: lines.map(({ level }) => level),
        endLevel: lines.map(({ level, slope }) => level + slope * span),
      };
    }

    return { ...shape, estimates: { noise: noises, slopePer: unit }, evaluate, fit };
  },
});
