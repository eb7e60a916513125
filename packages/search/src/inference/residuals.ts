import { segmentBounds, type Column, type SegmentParameters, type Series } from "@breakline/core";
import { fittedLine, rowPositions } from "@breakline/core/internal";
import { mean } from "@breakline/core-stats";
import { linearPredictor } from "./moved-coefficients.js";

/** A long series is checked on this many evenly spread stretches, of this many values in all. */
const STRETCHES = 8;
const SAMPLED_VALUES = 16_000;
const MOST_COLUMNS = 16;

/** Consecutive rows of one segment. */
export interface Piece {
  readonly firstRow: number;
  readonly values: Float64Array;
  readonly residuals: Float64Array;
}

/** A sample of what a segmentation leaves unexplained in one column, in row order. */
export interface ColumnResiduals {
  readonly name: string;
  readonly pieces: readonly Piece[];
}

type Range = readonly [start: number, end: number];

/** The parts of segments that the sample covers, each with its segment's number. */
function sampledRanges(
  segments: readonly Range[],
  rows: number,
  budget: number,
): [Range, number][] {
  if (rows <= budget) return segments.map((range, segment) => [range, segment]);
  const length = Math.floor(budget / STRETCHES);
  const ranges: [Range, number][] = [];
  for (let stretch = 0, segment = 0; stretch < STRETCHES; stretch++) {
    let start = Math.floor((stretch * (rows - length)) / (STRETCHES - 1));
    for (const limit = start + length; start < limit; start = segments[segment][1]) {
      while (segments[segment][1] <= start) segment++;
      ranges.push([[start, Math.min(limit, segments[segment][1])], segment]);
    }
  }
  return ranges;
}

/** The residuals of the columns about their fitted levels, or of a regression's one response. */
export function sampleResiduals(
  series: Series,
  segments: readonly Range[],
  parameters: readonly SegmentParameters[],
): ColumnResiduals[] {
  const { response = [] } = series;
  if (response.length > 1) return [];
  if (response.length === 1 && !linearPredictor(series, parameters[0])) return [];
  const checked = response.length === 1 ? response : series.columns.slice(0, MOST_COLUMNS);
  const ranges = sampledRanges(segments, series.rows, SAMPLED_VALUES / checked.length);
  const weights = series.weights?.values;
  const positions = parameters[0].slope ? rowPositions(series).values : undefined;

  function fitted(segment: number, column: number): ((row: number) => number) | undefined {
    if (response.length === 1) return linearPredictor(series, parameters[segment]);
    const line = fittedLine(parameters[segment], column);
    if (!line || !positions) return line && (() => line[0]);
    const [from, to] = [positions[segments[segment][0]], positions[segments[segment][1] - 1]];
    return (row) => line[0] + (line[1] - line[0]) * ((positions[row] - from) / (to - from));
  }

  return checked.map((column, j) => ({
    name: column.name,
    pieces: ranges.map(([[start, end], segment]) => {
      const values = column.values.subarray(start, end);
      const fit = fitted(segment, j) ?? (() => 0);
      const residuals = values.map(
        (value, i) => (value - fit(start + i)) * (weights ? Math.sqrt(weights[start + i]) : 1),
      );
      // Centring makes the checks the same for means, medians and costs that fit no level.
      const centre = mean(residuals);
      for (let i = 0; i < residuals.length; i++) residuals[i] -= centre;
      return { firstRow: start, values, residuals };
    }),
  }));
}

/** Where rows have weights: each column about its fitted line, scaled to the noise of weight 1. */
export function weightedResiduals(
  series: Series,
  changePoints: readonly number[],
  parameters: readonly SegmentParameters[],
): Column[] | undefined {
  const weights = series.weights?.values;
  if (!weights) return undefined;
  const positions = rowPositions(series).values;
  return series.columns.map(({ name, values }, j) => {
    const residuals = new Float64Array(series.rows);
    segmentBounds(changePoints, series.rows).forEach(([start, end], segment) => {
      const [first, last] = fittedLine(parameters[segment], j) ?? [0, 0];
      const slope = (last - first) / (positions[end - 1] - positions[start]) || 0;
      for (let row = start; row < end; row++) {
        const fitted = first + slope * (positions[row] - positions[start]);
        residuals[row] = (values[row] - fitted) * Math.sqrt(weights[row]);
      }
    });
    return { name, values: residuals };
  });
}
