import type { Series } from "../series/series.js";
import type { ChangeSize, SegmentParameters } from "./detection.js";

/**
 * The `[start, end)` of each segment that the change points cut the rows into.
 *
 * @example
 * segmentBounds([4], 10); // => [ [ 0, 4 ], [ 4, 10 ] ]
 */
export function segmentBounds(changePoints: ArrayLike<number>, rows: number): [number, number][] {
  if (rows === 0) return [];
  const bounds: [number, number][] = [];
  for (let i = 0, start = 0; i <= changePoints.length; i++) {
    const end = i < changePoints.length ? changePoints[i] : rows;
    bounds.push([start, end]);
    start = end;
  }
  return bounds;
}

/**
 * The mean and the standard deviation (divisor n) of the values present in `[start, end)`.
 * Extreme deviations are scaled before they are squared, so that 1e300 and 1e-300 both work.
 */
export function meanAndSd(values: Float64Array, start = 0, end = values.length): [number, number] {
  return plainMoments(values, start, end) ?? scaledMoments(values, start, end);
}

/** One pass, for the usual case: no gaps, and squares well inside the range of doubles. */
function plainMoments(
  values: Float64Array,
  start: number,
  end: number,
): [number, number] | undefined {
  const origin = values[start];
  let sum = 0;
  let squares = 0;
  for (let row = start; row < end; row++) {
    const distance = values[row] - origin;
    sum += distance;
    squares += distance * distance;
  }
  if (!(squares > 1e-250 && squares < 1e250)) return undefined;
  const mean = sum / (end - start);
  return [origin + mean, Math.sqrt(Math.max(0, squares / (end - start) - mean * mean))];
}

function scaledMoments(values: Float64Array, start: number, end: number): [number, number] {
  let origin = NaN;
  let reach = 0;
  for (let row = start; row < end; row++) {
    if (Number.isNaN(origin)) origin = values[row];
    const distance = Math.abs(values[row] - origin);
    if (distance > reach) reach = distance;
  }
  if (reach === 0) return [origin, 0];
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let row = start; row < end; row++) {
    const scaled = (values[row] - origin) / reach;
    if (Number.isNaN(scaled)) continue;
    count++;
    sum += scaled;
    squares += scaled * scaled;
  }
  const mean = sum / count;
  return [origin + reach * mean, reach * Math.sqrt(Math.max(0, squares / count - mean * mean))];
}

/** Each column's mean and standard deviation: the parameters of a method with no model. */
export function summariseSegment(
  series: Series,
  start: number,
  end: number,
): { mean: number[]; sd: number[] } {
  const { columns } = series;
  const mean = new Array<number>(columns.length);
  const sd = new Array<number>(columns.length);
  for (let j = 0; j < columns.length; j++) {
    const moments = meanAndSd(columns[j].values, start, end);
    mean[j] = moments[0];
    sd[j] = moments[1];
  }
  return { mean, sd };
}

/** A column's fitted values at a segment's first and last rows, where the model has a level. */
export function fittedLine(
  parameters: SegmentParameters,
  column: number,
): [first: number, last: number] | undefined {
  const flat = parameters.mean ?? parameters.median ?? parameters.rate ?? parameters.probability;
  const first = (parameters.startLevel ?? flat)?.[column];
  const last = (parameters.endLevel ?? flat)?.[column];
  return typeof first === "number" && typeof last === "number" ? [first, last] : undefined;
}

export function changeSize(
  column: string,
  parameter: string,
  before: number,
  after: number,
): ChangeSize {
  // Adding 0 turns -0, which JSON cannot hold, into 0.
  const from = before + 0;
  const to = after + 0;
  const difference = to - from;
  const relative = difference / Math.abs(from) + 0;
  return Number.isFinite(relative)
    ? { column, parameter, before: from, after: to, difference, relative }
    : { column, parameter, before: from, after: to, difference };
}

/** Each size's name, and the parameters before and after the change that it compares. */
const COMPARED = [
  ...(["mean", "median", "rate", "probability", "slope", "sd"] as const).map(
    (name) => ({ name, from: name, to: name }) as const,
  ),
  { name: "coefficient", from: "coefficients", to: "coefficients" },
  { name: "level", from: "endLevel", to: "startLevel" },
] as const;

/** How the standard parameters of the column at position `column` differ between two segments. */
export function sizesBetween(
  before: SegmentParameters,
  after: SegmentParameters,
  column: number,
  name: string,
): ChangeSize[] {
  const sizes: ChangeSize[] = [];
  for (let k = 0; k < COMPARED.length; k++) {
    const compared = COMPARED[k];
    const from = before[compared.from]?.[column] ?? NaN;
    if (Number.isNaN(from)) continue;
    const to = after[compared.to]?.[column] ?? NaN;
    if (Number.isFinite(to - from)) sizes.push(changeSize(name, compared.name, from, to));
  }
  return sizes;
}
