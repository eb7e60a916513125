import { segmentBounds } from "@breakline/core";
import { createRandom, mean } from "@breakline/core-stats";
import { countBelow, sortOrder, sum } from "@breakline/core-stats/internal";
import { bestHandover, clusterPositions, type BlockFusedLasso } from "@breakline/solvers/internal";
import type { VarProblem } from "../shared/problem.js";
import { thin } from "../shared/screen.js";

const REFERENCES = 100;
const MOST_JOINED_BY_DISTANCE = 4;
/** The statistic takes time cubic in the positions, and so many are mostly noise. */
const MOST_FOR_GAP = 150;

/** Cuts rising positions at their `count` − 1 widest spacings. */
function cutInto(positions: readonly number[], count: number): number[][] {
  const widest = sortOrder(positions.slice(1).map((position, k) => positions[k] - position));
  const cuts = widest
    .slice(0, count - 1)
    .map((k) => k + 1)
    .sort();
  return segmentBounds(cuts, positions.length).map(([first, limit]) =>
    positions.slice(first, limit),
  );
}

function logSpread(positions: readonly number[], count: number, resolution: number): number {
  const squares = cutInto(positions, count).flatMap((cluster) => {
    const centre = mean(cluster);
    return cluster.map((position) => (position - centre) ** 2);
  });
  // A position is known only to its block, so no clustering is tighter than that.
  return Math.log(sum(squares) + (positions.length * resolution ** 2) / 12);
}

/** Tibshirani, Walther and Hastie's gap statistic, against positions drawn evenly over the same range. */
export function clusterByGap(
  positions: readonly number[],
  blockSize: number,
  seed: number,
): number[][] {
  if (positions.length <= MOST_JOINED_BY_DISTANCE || positions.length > MOST_FOR_GAP) {
    return clusterPositions(positions, 3 * blockSize, Infinity);
  }
  const random = createRandom(seed);
  const range = positions[positions.length - 1] - positions[0];
  const references = Array.from({ length: REFERENCES }, () =>
    positions.map(() => range * random.uniform()).sort((a, b) => a - b),
  );
  const gaps = positions.slice(1).map((_, k) => {
    const expected = mean(references.map((reference) => logSpread(reference, k + 1, blockSize)));
    return expected - logSpread(positions, k + 1, blockSize);
  });
  return cutInto(positions, 1 + gaps.indexOf(Math.max(...gaps)));
}

/** One row for each cluster: where the fused fits midway to its neighbours hand over best. */
export function searchClusters(
  problem: VarProblem,
  solver: BlockFusedLasso,
  [edges, blockSize]: readonly [readonly number[], number],
  clusters: readonly (readonly number[])[],
): number[] {
  const { data, weights, minSize } = problem;
  const lows = [...clusters.map((cluster) => cluster[0]), data.rows];
  const highs = [0, ...clusters.map((cluster) => cluster[cluster.length - 1])];
  const fits = lows.map((low, k) =>
    solver.coefficients(countBelow(edges, Math.floor((highs[k] + low) / 2) + 1) - 1),
  );
  const found = clusters.flatMap((_, k) => {
    const first = Math.max(minSize, lows[k] - blockSize);
    const last = Math.min(data.rows - minSize, highs[k + 1] + blockSize);
    if (last < first) return [];
    const { index, profile } = bestHandover(data, [fits[k], fits[k + 1]], [first, last], weights);
    return { row: index, strength: Math.min(0, profile[last - first]) - profile[index - first] };
  });
  return thin(found, problem);
}
