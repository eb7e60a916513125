import type { Series } from "../series/series.js";
import type { ChangeSize, SegmentParameters } from "./detection.js";

/** The `[start, end)` of each segment that the change points cut the rows into. */
export function segmentBounds(changePoints: ArrayLike<number>, rows: number): [number, number][] {
  if (rows === 0) return [];
  const starts = [0, ...Array.from(changePoints)];
  return starts.map((start, i) => [start, starts[i + 1] ?? rows]);
}

/**
 * The mean and the standard deviation (divisor n) of the values present in `[start, end)`.
 * Deviations are scaled before they are squared, so that 1e300 and 1e-300 both work.
 */
export function meanAndSd(values: Float64Array, start = 0, end = values.length): [number, number] {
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
  const moments = series.columns.map(({ values }) => meanAndSd(values, start, end));
  return { mean: moments.map(([mean]) => mean), sd: moments.map(([, sd]) => sd) };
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
  const difference = after - before;
  const relative = difference / Math.abs(before);
  const size = { column, parameter, before, after, difference };
  return Number.isFinite(relative) ? { ...size, relative } : size;
}

const COMPARED = ["mean", "median", "rate", "probability", "slope", "sd", "coefficients"] as const;

/** How the standard parameters of the column at position `column` differ between two segments. */
export function sizesBetween(
  before: SegmentParameters,
  after: SegmentParameters,
  column: number,
  name: string,
): ChangeSize[] {
  const pairs = [
    ...COMPARED.map((key) => [key, before[key], after[key]] as const),
    ["level", before.endLevel, after.startLevel] as const,
  ];
  return pairs
    .map(([key, from, to]) => {
      const parameter = key === "coefficients" ? "coefficient" : key;
      return changeSize(name, parameter, from?.[column] ?? NaN, to?.[column] ?? NaN);
    })
    .filter(({ difference }) => Number.isFinite(difference));
}
