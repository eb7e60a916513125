import { logSumExp, prefixSums } from "@breakline/core-stats/internal";
import type { SegmentScores } from "../boundaries/prune.js";
import { discrepancy, type Problem } from "./inference.js";
import type { Mixture } from "./mixture.js";
import type { Blocks, KernelSpace } from "./space.js";

function bestOf(
  start: number,
  end: number,
  total: (at: number) => number,
): { at: number; total: number } {
  let best = { at: start, total: -Infinity };
  for (let at = start + 1; at < end; at++) {
    if (total(at) > best.total) best = { at, total: total(at) };
  }
  return best;
}

/** Scores a run of blocks by its length times the squared length of its mean embedding. */
export function blockScores(blocks: Blocks): SegmentScores {
  const { edges } = blocks;
  const score = (i: number, j: number): number => blocks.within(i, j) / (edges[j] - edges[i]);
  return {
    length: edges.length - 1,
    among: (chosen) => (i, j) => score(chosen[i], chosen[j]),
    bestSplit(start, end) {
      const { at, total } = bestOf(start, end, (split) => score(start, split) + score(split, end));
      return { at, gain: total - score(start, end) };
    },
  };
}

/**
 * Moves each point to the best row between its neighbours, by the same score. A change between two
 * edges of the grid may have claimed both, so a point that no longer gains `penalty` is dropped.
 */
export function refine(space: KernelSpace, points: readonly number[], penalty: number): number[] {
  const refined: number[] = [];
  points.forEach((_, i) => {
    const [start, end] = [refined.at(-1) ?? 0, points[i + 1] ?? space.rows];
    const { before, after } = space.splitSums(start, end);
    const { at, total } = bestOf(
      start,
      end,
      (row) => before[row - start] / (row - start) + after[row - start] / (end - row),
    );
    if (total - after[0] / (end - start) > penalty) refined.push(at);
  });
  return refined;
}

/** The weight of each split of `[start, end)` between two distributions; entry 0 is for `start`. */
export function locationWeights(
  { space, temperature }: Problem,
  left: Mixture,
  right: Mixture,
  start: number,
  end: number,
): Float64Array {
  const { before, after } = space.splitSums(start, end);
  const [toLeft, toRight] = [left, right].map((mixture) =>
    prefixSums(mixture.average((component) => space.similarities(component, start, end))),
  );
  const [leftSelf, rightSelf] = [left.selfSimilarity(space), right.selfSimilarity(space)];
  const length = end - start;
  const logWeights = new Float64Array(length).map((_, i) => {
    const head = discrepancy(before[i], toLeft[i], i, leftSelf);
    const tail = discrepancy(after[i], toRight[length] - toRight[i], length - i, rightSelf);
    return i === 0 ? -Infinity : -(head + tail) / temperature;
  });
  const normaliser = logSumExp(logWeights);
  return logWeights.map((logWeight) => Math.exp(logWeight - normaliser));
}
