import type { Random } from "@breakline/core-stats";
import { prefixSums, sortOrder } from "@breakline/core-stats/internal";

/** Ranks from 1, the deepest highest. Ties are broken at random: by row, they would form a trend. */
export function rankAtRandom(depths: Float64Array, random: Random): Float64Array {
  const shuffled = random.permutation(depths.length);
  const order = sortOrder(depths.map((_, i) => depths[shuffled[i]]));
  const ranks = new Float64Array(depths.length);
  for (let i = 0; i < order.length; i++) ranks[shuffled[order[i]]] = i + 1;
  return ranks;
}

/** The ranks at mean 0 and variance 1. */
export function standardRanks(ranks: Float64Array): Float64Array {
  const rows = ranks.length;
  const spread = Math.sqrt((rows * (rows + 1)) / 12);
  return ranks.map((rank) => (rank - (rows + 1) / 2) / spread);
}

/** Returns what the rows `[start, end)` add to the Kruskal-Wallis statistic as one group. */
export function groupStatistic(ranks: Float64Array): (start: number, end: number) => number {
  const sums = prefixSums(standardRanks(ranks));
  return (start, end) => (sums[end] - sums[start]) ** 2 / (end - start);
}

/** The largest CUSUM of the ranks, scaled to a Brownian bridge, and its split. */
export function largestCusum(
  ranks: Float64Array,
  minSize: number,
): { split: number; cusum: number } {
  const rows = ranks.length;
  let [split, largest, total] = [minSize, -1, 0];
  for (let row = 1; row <= rows - minSize; row++) {
    total += ranks[row - 1] - (rows + 1) / 2;
    if (row < minSize || Math.abs(total) <= largest) continue;
    largest = Math.abs(total);
    split = row;
  }
  return { split, cusum: largest / Math.sqrt((rows * (rows * rows - 1)) / 12) };
}

/** The chance that a Brownian bridge strays further than `level` from 0. */
export function bridgeTail(level: number): number {
  if (level < 0.2) return 1;
  let total = 0;
  for (let j = 40; j >= 1; j--) total = Math.exp(-2 * (j * level) ** 2) - total;
  return Math.min(1, 2 * total);
}
