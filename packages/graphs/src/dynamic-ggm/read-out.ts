import { toRows } from "@breakline/core-linalg";
import { sum } from "@breakline/core-stats/internal";
import { changeShares, type ChangeDraws } from "../shared/draws.js";
import { inUnits, selectEdges, type SegmentGraph } from "../shared/edges.js";
import type { GraphMeans } from "./direct-chain.js";

export interface Configuration {
  readonly changePoints: readonly number[];
  readonly probability: number;
}

export interface GgmSegmentGraph extends SegmentGraph {
  /** In the data's units, like `precision`. */
  readonly covariance?: readonly (readonly number[])[];
}

/** A set of changes that is drawn less often than this leads the others only by chance. */
const LEAST_TRUSTED_SHARE = 0.03;

/** The distinct sets of changes, the likeliest first. */
export function rankConfigurations(draws: ChangeDraws): Configuration[] {
  const tallies = new Map<string, { changePoints: readonly number[]; count: number }>();
  for (const changePoints of draws) {
    const key = changePoints.join();
    tallies.set(key, { changePoints, count: (tallies.get(key)?.count ?? 0) + 1 });
  }
  return [...tallies.values()]
    .sort((a, b) => b.count - a.count)
    .map(({ changePoints, count }) => ({ changePoints, probability: count / draws.length }));
}

/** The commonest draw or, where none is common, the one whose rows are each the likeliest. */
export function likeliestChanges(draws: ChangeDraws, rows: number): readonly number[] {
  const ranked = rankConfigurations(draws);
  if (ranked[0].probability >= LEAST_TRUSTED_SHARE) return ranked[0].changePoints;
  const shares = changeShares(draws, rows);
  return ranked
    .map(({ changePoints }) => ({
      changePoints,
      fit: sum(changePoints.map((row) => Math.log(shares[row]))),
    }))
    .reduce((best, other) => (other.fit > best.fit ? other : best)).changePoints;
}

/** The lowest probability down to which the expected share of false edges is within `rate`. */
export function edgeThreshold(means: readonly GraphMeans[], rate: number): number {
  const falling = means.flatMap(({ edges }) => Array.from(edges.data)).sort((a, b) => b - a);
  let [threshold, expectedFalse] = [1, 0];
  falling.forEach((probability, i) => {
    expectedFalse += 1 - probability;
    if (falling[i + 1] !== probability && expectedFalse <= rate * (i + 1)) threshold = probability;
  });
  return Math.max(0.5, threshold);
}

export function describeGraph(
  { edges, precision, covariance }: GraphMeans,
  threshold: number,
  scales: readonly number[],
): GgmSegmentGraph {
  return {
    edges: selectEdges(edges, precision, threshold),
    edgeProbabilities: toRows(edges),
    precision: inUnits(
      precision,
      scales.map((scale) => 1 / scale),
    ),
    covariance: inUnits(covariance, scales),
  };
}
