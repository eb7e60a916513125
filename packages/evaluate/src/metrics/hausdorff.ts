import { countBelow } from "@breakline/core-stats/internal";
import { checkRows, tidyChangePoints, type ChangePoints } from "./change-points.js";

function farthest(from: ChangePoints, to: ChangePoints, whereEmpty: number): number {
  let largest = 0;
  for (const point of from) {
    if (to.length === 0) return whereEmpty;
    const after = countBelow(to, point);
    const nearest = Math.min(point - (to[after - 1] ?? -Infinity), (to[after] ?? Infinity) - point);
    largest = Math.max(largest, nearest);
  }
  return largest;
}

/**
 * `missed` is the largest distance from a true change to the nearest found one, and `spurious` the
 * reverse. With nothing to measure to, the distance is `rows`, or Infinity where that is not given.
 */
export function hausdorffSides(
  truth: ChangePoints,
  found: ChangePoints,
  rows = Infinity,
): { missed: number; spurious: number } {
  if (rows !== Infinity) checkRows(rows);
  const truePoints = tidyChangePoints(truth, "true", rows);
  const foundPoints = tidyChangePoints(found, "found", rows);
  return {
    missed: farthest(truePoints, foundPoints, rows),
    spurious: farthest(foundPoints, truePoints, rows),
  };
}

/**
 * The furthest, in rows, that a change on either side lies from the nearest on the other.
 *
 * @example
 * hausdorff([50], [48, 90]); // => 40
 */
export function hausdorff(truth: ChangePoints, found: ChangePoints, rows = Infinity): number {
  const { missed, spurious } = hausdorffSides(truth, found, rows);
  return Math.max(missed, spurious);
}
