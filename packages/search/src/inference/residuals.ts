import { segmentBounds, type Column, type SegmentParameters, type Series } from "@breakline/core";
import { fittedLine, rowPositions } from "@breakline/core/internal";
import { linearPredictor } from "./moved-coefficients.js";

/** A long series is checked on this many evenly spread stretches, of this many values in all. */
const STRETCHES = 8;
const SAMPLED_VALUES = 16_000;
const MOST_COLUMNS = 16;

/** Consecutive rows of one segment, and their place in the sample. */
export interface Piece {
  readonly segment: number;
  readonly firstRow: number;
  readonly start: number;
  readonly end: number;
}

/** A sample of one column and of what a segmentation leaves unexplained in it, in row order. */
export interface ColumnResiduals {
  readonly name: string;
  readonly values: Float64Array;
  readonly residuals: Float64Array;
  readonly pieces: readonly Piece[];
}

type Range = readonly [start: number, end: number];

/** The parts of segments that the sample covers. */
function samplePieces(segments: readonly Range[], rows: number, budget: number): Piece[] {
  const stretches = rows <= budget ? 1 : STRETCHES;
  const length = Math.min(rows, Math.floor(budget / stretches));
  const pieces: Piece[] = [];
  for (let stretch = 0, segment = 0, start = 0; stretch < stretches; stretch++) {
    let firstRow = Math.floor((stretch * (rows - length)) / (STRETCHES - 1));
    for (const limit = firstRow + length; firstRow < limit; firstRow = segments[segment][1]) {
      while (segments[segment][1] <= firstRow) segment++;
      const end = start + Math.min(limit, segments[segment][1]) - firstRow;
      pieces.push({ segment, firstRow, start, end });
      start = end;
    }
  }
  return pieces;
}

/** Centring makes the checks the same for means, medians and costs that fit no level. */
function centre(residuals: Float64Array, start: number, end: number): void {
  const origin = residuals[start];
  let total = 0;
  for (let i = start; i < end; i++) total += residuals[i] - origin;
  const mean = origin + total / (end - start);
  for (let i = start; i < end; i++) residuals[i] -= mean;
}

function subtract(
  residuals: Float64Array,
  { firstRow, start, end }: Piece,
  fit: (row: number) => number,
): void {
  for (let i = start; i < end; i++) residuals[i] -= fit(firstRow + i - start);
}

function weigh(
  residuals: Float64Array,
  { firstRow, start, end }: Piece,
  weights: Float64Array,
): void {
  for (let i = start; i < end; i++) residuals[i] *= Math.sqrt(weights[firstRow + i - start]);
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
  const pieces = samplePieces(segments, series.rows, SAMPLED_VALUES / checked.length);
  const weights = series.weights?.values;
  const positions = parameters[0].slope ? rowPositions(series).values : undefined;

  function fitted(segment: number, column: number): ((row: number) => number) | undefined {
    if (response.length === 1) return linearPredictor(series, parameters[segment]);
    // Without weights, centring takes out a constant level.
    if (!positions && !weights) return undefined;
    const line = fittedLine(parameters[segment], column);
    if (!line || !positions) return line && (() => line[0]);
    const [from, to] = [positions[segments[segment][0]], positions[segments[segment][1] - 1]];
    return (row) => line[0] + (line[1] - line[0]) * ((positions[row] - from) / (to - from));
  }

  return checked.map((column, j) => {
    const values = new Float64Array(pieces[pieces.length - 1].end);
    for (const { firstRow, start, end } of pieces) {
      values.set(column.values.subarray(firstRow, firstRow + end - start), start);
    }
    const residuals = values.slice();
    for (const piece of pieces) {
      const fit = fitted(piece.segment, j);
      if (fit) subtract(residuals, piece, fit);
      if (weights) weigh(residuals, piece, weights);
      centre(residuals, piece.start, piece.end);
    }
    return { name: column.name, values, residuals, pieces };
  });
}

/** Where rows have weights: each column about its fitted line, or the one response about its fit, scaled to the noise of weight 1. */
export function weightedResiduals(
  series: Series,
  changePoints: readonly number[],
  parameters: readonly SegmentParameters[],
): Column[] | undefined {
  const weights = series.weights?.values;
  if (!weights) return undefined;
  const { response = [] } = series;
  if (response.length > 1) return [];
  if (response.length === 1) {
    const residuals = response[0].values.slice();
    segmentBounds(changePoints, series.rows).forEach(([start, end], segment) => {
      const fitted = linearPredictor(series, parameters[segment]) ?? (() => 0);
      for (let row = start; row < end; row++)
        residuals[row] = (residuals[row] - fitted(row)) * Math.sqrt(weights[row]);
    });
    return [{ name: response[0].name, values: residuals }];
  }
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
