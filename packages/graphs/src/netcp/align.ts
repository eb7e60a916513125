import type { Edge } from "../shared/edges.js";
import type { SeriesChanges } from "./read-out.js";

/** The rows that have changes, those of the most columns first, and then the most sharply placed. */
function rowsBySupport(own: readonly SeriesChanges[]): number[] {
  const support = new Map<number, number>();
  for (const { index, interval } of own.flatMap(({ changes }) => changes)) {
    const sharpness = 1 / (own.length * (2 + interval[1] - interval[0]));
    support.set(index, (support.get(index) ?? 0) + 1 + sharpness);
  }
  return [...support].sort((a, b) => b[1] - a[1] || a[0] - b[0]).map(([row]) => row);
}

/**
 * Noise scatters one step in many columns over neighbouring rows. So a change moves to a better
 * supported row within its own interval, unless a lead between the columns explains the gap.
 */
export function alignChanges(
  own: readonly SeriesChanges[],
  edges: readonly Edge[],
): SeriesChanges[] {
  const paths = own.map(({ changes }) => changes.map(({ index }) => index));
  const settled = new Set<number>();
  for (const row of rowsBySupport(own)) {
    const holders = paths.map((path) => path.includes(row));
    if (!holders.includes(true)) continue;
    settled.add(row);
    paths.forEach((path, j) => {
      const isLinked = edges.some(
        ({ from, to }) => (from === j && holders[to]) || (to === j && holders[from]),
      );
      if (holders[j] || isLinked) return;
      const at = own[j].changes.findIndex(
        ({ interval: [low, high] }, k) =>
          !settled.has(path[k]) &&
          Math.max(low, (path[k - 1] ?? 0) + 1) <= row &&
          row <= Math.min(high, (path[k + 1] ?? Infinity) - 1),
      );
      if (at >= 0) path[at] = row;
    });
  }
  return own.map((series, j) => ({
    ...series,
    changes: series.changes.map((change, k) => ({ ...change, index: paths[j][k] })),
  }));
}
