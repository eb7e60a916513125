import { segmentBounds } from "@breakline/core";
import { partition } from "@breakline/solvers/internal";

/** How well single segments of `[0, length)` fit; larger is better. */
export interface SegmentScores {
  readonly length: number;
  /** Returns the score of `[edges[i], edges[j])`. The edges rise from 0 to `length`. */
  among(edges: readonly number[]): (i: number, j: number) => number;
  /** The split of `[start, end)` that raises the score most. */
  bestSplit(start: number, end: number): { at: number; gain: number };
}

/** The subset of the points with the highest total score, less `penalty` for each. */
export function bestSubset(
  scores: SegmentScores,
  points: readonly number[],
  penalty: number,
): number[] {
  const edges = [0, ...points, scores.length];
  const score = scores.among(edges);
  const cost = (i: number, j: number): number => -score(i, j);
  return partition({ positions: [...edges.keys()], cost, penalty, minSize: 1 }).map(
    (i) => edges[i],
  );
}

const MOST_ROUNDS = 30;

/**
 * Surplus boundaries do not reliably vanish, and a regime shorter than a starting block can be
 * missed. So points are pruned, and worthwhile splits added, in turn. Each round raises the total.
 */
export function pruneAndSplit(
  scores: SegmentScores,
  candidates: readonly number[],
  penalty: number,
  most: number,
): { points: number[]; capped: boolean } {
  const known = new Map<string, { at: number; gain: number }>();
  let points = bestSubset(scores, candidates, penalty);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const splits = segmentBounds(points, scores.length)
      .map(([start, end]) => {
        const split = known.get(`${start} ${end}`) ?? scores.bestSplit(start, end);
        known.set(`${start} ${end}`, split);
        return split;
      })
      .filter(({ gain }) => gain > penalty)
      .sort((a, b) => b.gain - a.gain);
    if (splits.length === 0) break;
    if (points.length >= most) return { points, capped: true };
    const added = splits.slice(0, most - points.length).map(({ at }) => at);
    points = bestSubset(
      scores,
      [...points, ...added].sort((a, b) => a - b),
      penalty,
    );
  }
  return { points, capped: false };
}
