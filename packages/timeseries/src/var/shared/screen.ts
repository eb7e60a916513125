import { countBelow, eliminateBackward } from "@breakline/core-stats/internal";
import { highGroup, partition } from "@breakline/solvers/internal";
import type { VarProblem } from "./problem.js";
import type { Segments } from "./segments.js";

const MOST_SEARCHED_EXACTLY = 40;
/** Two groups are distinct where this share of the spread lies between them. */
export const DISTINCT_SHARE = 0.2;

export interface Candidate {
  readonly row: number;
  readonly strength: number;
}

/** The rows of the strongest candidates that leave `minSize` rows in every segment, rising. */
export function thin(
  candidates: readonly Candidate[],
  { data, minSize }: VarProblem,
  most = Infinity,
): number[] {
  const edges = [0, data.rows];
  for (const { row } of candidates.toSorted((a, b) => b.strength - a.strength)) {
    if (edges.length - 2 >= most) break;
    const at = countBelow(edges, row);
    if (row - edges[at - 1] >= minSize && edges[at] - row >= minSize) edges.splice(at, 0, row);
  }
  return edges.slice(1, -1);
}

/** Drops the change that gains least, for as long as `drops` agrees. */
export function eliminate(
  segments: Segments,
  candidates: readonly number[],
  drops: (gain: number, remaining: number) => boolean,
  [start, end]: readonly [number, number] = [0, segments.problem.data.rows],
): number[] {
  const gainOf = segments.gain.bind(segments);
  const { kept } = eliminateBackward([start, ...candidates, end], gainOf, drops);
  return kept.map(({ index }) => index);
}

/** Eliminates everything, and returns a price just under the larger group of the gains met. */
function clusteredPenalty(segments: Segments, candidates: readonly number[]): number {
  const gains: number[] = [];
  eliminate(segments, candidates, (gain) => gains.push(Math.abs(gain)) > 0);
  const { indices, share } = highGroup(gains);
  if (indices.length === 0) return 0;
  return share < DISTINCT_SHARE ? Infinity : (1 - 1e-9) * Math.min(...indices.map((k) => gains[k]));
}

/** The subset of the candidates that the penalty allows. */
export function screen(segments: Segments, candidates: readonly number[]): number[] {
  const { data, penalty, minSize, options } = segments.problem;
  const isFew = candidates.length <= MOST_SEARCHED_EXACTLY && options.preset !== "paper";
  if ((options.search ?? (isFew ? "exact" : "backward")) === "backward") {
    return eliminate(segments, candidates, (gain) => gain <= penalty);
  }
  const cost = (start: number, end: number): number => segments.cost(start, end);
  return partition({ positions: [0, ...candidates, data.rows], cost, penalty, minSize });
}

/** Moves each change to where the fits on either side of it hand over best. */
export function refine(segments: Segments, changePoints: readonly number[]): number[] {
  const { data, minSize } = segments.problem;
  const edges = [0, ...changePoints, data.rows];
  for (let k = 1; k < edges.length - 1; k++) {
    const [start, split, end] = edges.slice(k - 1, k + 2);
    const [before, after] = [segments.fit(start, split), segments.fit(split, end)];
    edges[k] = segments.handover(before, after, start + minSize, end - minSize).index;
  }
  return edges.slice(1, -1);
}

/** Two changes on either side of a true one both gain, and neither can reach it: try one for the two. */
function mergePairs(segments: Segments, changePoints: readonly number[]): number[] {
  const edges = [0, ...changePoints, segments.problem.data.rows];
  for (let k = 1; k < edges.length - 2; k++) {
    const [start, first, second, end] = edges.slice(k - 1, k + 3);
    const { index } = segments.handover(
      segments.fit(start, first),
      segments.fit(second, end),
      first,
      second,
    );
    const apart =
      segments.cost(start, first) + segments.cost(first, second) + segments.cost(second, end);
    const merged = segments.cost(start, index) + segments.cost(index, end);
    if (merged <= apart + segments.problem.penalty) edges.splice(k, 2, index);
  }
  return edges.slice(1, -1);
}

const MOST_ROUNDS = 5;

/** Screens and refines in turn, until neither has anything left to do. */
export function settle(segments: Segments, candidates: readonly number[]): number[] {
  const { options } = segments.problem;
  let kept = candidates;
  if (options.penalty === "clustered") {
    const price = clusteredPenalty(segments, candidates);
    kept = eliminate(segments, candidates, (gain) => gain <= price);
  }
  let changePoints = screen(segments, kept);
  if (!options.refine || options.preset === "paper") return changePoints;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const moved = mergePairs(segments, refine(segments, changePoints));
    if (moved.join() === changePoints.join()) break;
    changePoints = screen(segments, moved);
  }
  return changePoints;
}
