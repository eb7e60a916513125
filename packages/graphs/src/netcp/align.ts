import type { Edge } from "../shared/edges.js";
import type { LogEvidence } from "./evidence.js";
import type { SeriesChanges } from "./read-out.js";

const ODDS_A_HOLDER = 50;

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
 * supported row that its own column allows, unless a lead between the columns explains the gap.
 */
export function alignChanges(
  own: readonly SeriesChanges[],
  edges: readonly Edge[],
  evidences: readonly LogEvidence[],
): SeriesChanges[] {
  const paths = own.map(({ changes }) => changes.map(({ index }) => index));
  const settled = new Set<number>();
  for (const row of rowsBySupport(own)) {
    const holders = paths.map((path) => path.includes(row));
    if (!holders.includes(true)) continue;
    settled.add(row);
    // Among many columns, one will miss its own interval. The odds that it takes grow with the holders.
    const allowance = Math.log(ODDS_A_HOLDER * (holders.filter(Boolean).length - 1));
    paths.forEach((path, j) => {
      const isLinked = edges.some(
        ({ from, to }) => (from === j && holders[to]) || (to === j && holders[from]),
      );
      if (holders[j] || isLinked) return;
      const at = own[j].changes.findIndex(({ index, interval: [low, high] }, k) => {
        const [start, end] = [path[k - 1] ?? 0, path[k + 1] ?? own[j].changeProbabilities.length];
        if (settled.has(path[k]) || row <= start || row >= end) return false;
        const fit = (split: number): number =>
          evidences[j](start, split) + evidences[j](split, end);
        return (low <= row && row <= high) || fit(index) - fit(row) < allowance;
      });
      if (at >= 0) path[at] = row;
    });
  }
  return own.map((series, j) => ({
    ...series,
    changes: series.changes.map((change, k) => {
      const [index, [low, high]] = [paths[j][k], change.interval];
      return { ...change, index, interval: [Math.min(low, index), Math.max(high, index)] };
    }),
  }));
}
