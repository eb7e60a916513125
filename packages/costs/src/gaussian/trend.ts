import { defineCost, option, type SegmentParameters } from "@breakline/core";
import { rowPositions } from "@breakline/core/internal";
import { fitLine, standardise, trendNoise } from "@breakline/core-stats/internal";
import { bound } from "../sums/evaluator.js";
import { LineError } from "../sums/line-error.js";
import { weightedLines } from "./weighted.js";

/** Taking out the overall line changes no segment's residuals, and keeps the sums small. */
function aboutOverallLine(values: Float64Array, times: Float64Array, noise: number): Float64Array {
  const { level, slope } = fitLine(values, times);
  const rest = new Float64Array(values.length);
  for (let row = 0; row < rest.length; row++) {
    rest[row] = (values[row] - level - slope * (times[row] - times[0])) / noise;
  }
  return rest;
}

/**
 * Squared error about each segment's own straight line, in units of the noise.
 *
 * @example
 * optimal([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30], { cost: trend() }).changePoints; // => [ 6 ]
 */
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
    const noises = series.columns.map(({ values }) => noise ?? trendNoise(values, positions));
    const columns = series.columns.map(({ values }, j) =>
      aboutOverallLine(values, times, noises[j] || 1),
    );
    const errors = bound(new LineError(columns, times));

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

    return { ...shape, ...errors, estimates: { noise: noises, slopePer: unit }, fit };
  },
});
