import { invalidOption, segmentBounds } from "@breakline/core";
import { checkRows, tidyChangePoints, type ChangePoints } from "../metrics/change-points.js";

/** The `[start, end)` of each segment, checked. */
export function plantedSegments(rows: number, changePoints: ChangePoints): [number, number][] {
  checkRows(rows);
  return segmentBounds(tidyChangePoints(changePoints, "planted", rows), rows);
}

function requireCount(name: string, values: readonly number[], count: number, of: string): void {
  if (values.length === count) return;
  throw invalidOption(name, values, `a list of ${count} numbers, one for each ${of}`);
}

/**
 * `levels` has one value for each segment.
 *
 * @example
 * piecewiseConstant(4, [3], [1, 9]).join(); // => 1,1,1,9
 */
export function piecewiseConstant(
  rows: number,
  changePoints: ChangePoints,
  levels: readonly number[],
): Float64Array {
  const segments = plantedSegments(rows, changePoints);
  requireCount("levels", levels, segments.length, "segment");
  const signal = new Float64Array(rows);
  segments.forEach(([start, end], i) => signal.fill(levels[i], start, end));
  return signal;
}

/**
 * A line from 0 that bends at each change point. `slopes` has the rise a row of each segment, and
 * `jumps`, where given, the step at each change.
 *
 * @example
 * piecewiseLinear(6, [3], [1, -1]).join(); // => 0,1,2,3,2,1
 */
export function piecewiseLinear(
  rows: number,
  changePoints: ChangePoints,
  slopes: readonly number[],
  jumps?: readonly number[],
): Float64Array {
  const segments = plantedSegments(rows, changePoints);
  requireCount("slopes", slopes, segments.length, "segment");
  if (jumps) requireCount("jumps", jumps, segments.length - 1, "change");
  const signal = new Float64Array(rows);
  let level = 0;
  segments.forEach(([start, end], i) => {
    for (let row = start; row < end; row++) signal[row] = level + slopes[i] * (row - start);
    level += slopes[i] * (end - start) + (jumps?.[i] ?? 0);
  });
  return signal;
}
