import type { Random } from "@breakline/core-stats";

export type Interval = readonly [start: number, end: number];

/** `count` intervals whose two ends are drawn uniformly. */
export function randomIntervals(rows: number, count: number, random: Random): Interval[] {
  return Array.from({ length: count }, () => {
    const ends = [random.integer(rows + 1), random.integer(rows + 1)];
    return [Math.min(...ends), Math.max(...ends)];
  });
}

/**
 * Layers of evenly spread, overlapping intervals, each layer `decay` times as long as the one
 * before and none below `shortest` rows. The whole series is not among them.
 */
export function seededIntervals(rows: number, decay: number, shortest: number): Interval[] {
  const intervals: Interval[] = [];
  for (let length = rows * decay; length >= shortest; length *= decay) {
    // The small allowance keeps a ratio that is whole in theory from rounding up.
    const count = 2 * Math.ceil(rows / length - 1e-9) - 1;
    for (let i = 0; i < count; i++) {
      const start = (i * (rows - length)) / Math.max(1, count - 1);
      intervals.push([Math.floor(start), Math.min(rows, Math.ceil(start + length))]);
    }
  }
  return intervals;
}
