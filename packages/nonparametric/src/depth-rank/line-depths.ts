import { sortOrder } from "@breakline/core-stats/internal";
import type { Interval } from "@breakline/search/internal";

/** For each interval, the depth of each of its rows among its rows alone. */
export type Depths = (
  intervals: readonly Interval[],
  progress: (fraction: number) => void,
) => Float64Array[];

export function fullDepths(intervals: readonly Interval[]): Float64Array[] {
  return intervals.map(([start, end]) => new Float64Array(end - start).fill(1));
}

/** Copies the items of `order` that lie in the interval to `out`, and returns their number. */
export function keepWithin(order: Int32Array, [start, end]: Interval, out: Int32Array): number {
  let count = 0;
  for (let i = 0; i < order.length; i++) {
    out[count] = order[i];
    count += +((order[i] - start) >>> 0 < end - start);
  }
  return count;
}

/** Lowers each of `depths` to the row's depth along one line, where that is less. */
export function lowerToLine(
  values: Float64Array,
  kind: "spatial" | "halfspace",
  intervals: readonly Interval[],
  depths: readonly Float64Array[],
): void {
  const order = sortOrder(values);
  const sorted = new Int32Array(values.length);
  const isSpatial = kind === "spatial";
  intervals.forEach((interval, k) => {
    const [start] = interval;
    const own = depths[k];
    const count = keepWithin(order, interval, sorted);
    for (let below = 0; below < count;) {
      let upTo = below + 1;
      while (upTo < count && values[sorted[upTo]] === values[sorted[below]]) upTo++;
      const rows = isSpatial
        ? count - Math.abs(below - (count - upTo))
        : Math.min(upTo, count - below);
      for (; below < upTo; below++) {
        own[sorted[below] - start] = Math.min(own[sorted[below] - start], rows / count);
      }
    }
  });
}

/** Both depths of a single column follow from its ranks. */
export function lineDepths(values: Float64Array, kind: "spatial" | "halfspace"): Depths {
  return (intervals, progress) => {
    progress(0);
    const depths = fullDepths(intervals);
    lowerToLine(values, kind, intervals, depths);
    return depths;
  };
}
