import type { Matrix } from "@breakline/core-linalg";
import { multiplyVector, rowRange } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { sortOrder } from "@breakline/core-stats/internal";
import type { Interval } from "@breakline/search/internal";
import { fullDepths, keepWithin, lowerToLine, type Depths } from "./line-depths.js";

export const DIRECTIONS = 1000;

/** The rows that the intervals span, and the intervals counted from the first of them. */
function span(intervals: readonly Interval[]): { first: number; end: number; local: Interval[] } {
  const first = Math.min(...intervals.map(([start]) => start));
  const end = Math.max(...intervals.map((interval) => interval[1]));
  return { first, end, local: intervals.map(([from, to]) => [from - first, to - first]) };
}

/** The least depth along random directions, which is never below the true halfspace depth. */
export function projectedHalfspaceDepths(sample: Matrix, seed: number): Depths {
  return (intervals, progress) => {
    const { first, end, local } = span(intervals);
    const spanned = rowRange(sample, first, end);
    const random = createRandom(seed);
    const depths = fullDepths(intervals);
    for (let k = 0; k < DIRECTIONS; k++) {
      progress(k / DIRECTIONS);
      const shadow = multiplyVector(spanned, random.normals(sample.columns));
      lowerToLine(shadow, "halfspace", local, depths);
    }
    return depths;
  };
}

/**
 * Turns a line about a point. `sorted` lists the rows by `angles`, the order in which the line
 * meets them, and `sides` says whether each starts above it (1), below it (-1), or is the point (0).
 */
function fewestOnOneSide(
  sorted: Int32Array,
  count: number,
  angles: Float64Array,
  sides: Int8Array,
): number {
  let [others, balance] = [0, 0];
  for (let i = 0; i < count; i++) {
    others += sides[sorted[i]] & 1;
    balance += sides[sorted[i]];
  }
  let widest = Math.abs(balance);
  for (let i = 0; i < count - 1; i++) {
    balance -= 2 * sides[sorted[i]];
    const isClear = angles[sorted[i]] !== angles[sorted[i + 1]];
    if (isClear) widest = Math.max(widest, Math.abs(balance));
  }
  return count - others + (others - widest) / 2;
}

/** The exact halfspace depth in the plane. Each row's angles are sorted once for all intervals. */
export function planarHalfspaceDepths(xs: Float64Array, ys: Float64Array): Depths {
  return (intervals, progress) => {
    const { first, end, local } = span(intervals);
    const rows = end - first;
    const depths = fullDepths(intervals);
    const angles = new Float64Array(rows);
    const sides = new Int8Array(rows);
    const sorted = new Int32Array(rows);
    for (let row = 0; row < rows; row++) {
      progress(row / rows);
      for (let other = 0; other < rows; other++) {
        const across = xs[first + other] - xs[first + row];
        const up = ys[first + other] - ys[first + row];
        // Minus the cotangent rises with the angle, and is the same for opposite directions.
        angles[other] = up === 0 ? -Infinity : -across / up;
        sides[other] = Math.sign(up || across);
      }
      const order = sortOrder(angles);
      local.forEach((interval, k) => {
        if (row < interval[0] || row >= interval[1]) return;
        const count = keepWithin(order, interval, sorted);
        depths[k][row - interval[0]] = fewestOnOneSide(sorted, count, angles, sides) / count;
      });
    }
    return depths;
  };
}
