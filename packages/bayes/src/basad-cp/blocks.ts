// The variant that the paper's theory covers: sampling on block sums rather than on rows.
import type { Cells, CredibleSet } from "@breakline/core-stats/internal";
import { SplitTest } from "../shared/split-test.js";
import { findClusters, type Cluster } from "../spike-slab/clusters.js";
import { toLevels, type Levels } from "../spike-slab/levels.js";

/** Each block's sum over the root of its size, with weights that make up for unequal sizes. */
export function blockLevels(values: Float64Array, cells: Cells): Levels {
  const { weights, sums } = toLevels(values, cells);
  const size = values.length / cells.count;
  return {
    weights: weights.map((weight) => weight / size),
    sums: sums.map((sum) => sum / Math.sqrt(size)),
  };
}

/** A change within a block shows at both of its edges, so neighbouring blocks are one change. */
export function mergeBlocks(blocks: readonly number[], probabilities: Float64Array): Cluster[] {
  const chosen = new Float64Array(probabilities.length).fill(-1);
  for (const block of blocks) chosen[block] = probabilities[block];
  return findClusters(chosen, -1, 1);
}

/** For each run of blocks, the row in or just before it that best splits its surroundings. */
export function bestRows(runs: readonly Cluster[], values: Float64Array, cells: Cells): number[] {
  const { edges } = cells;
  const test = new SplitTest(new Float64Array(values.length).fill(1), values);
  const rows: number[] = [];
  runs.forEach(({ first, last, peak }, i) => {
    const start = rows.at(-1) ?? 0;
    const end = edges[runs[i + 1]?.first ?? cells.count];
    rows.push(test.bestSplit(start, end, edges[first - 1] + 1, edges[last + 1] - 1) ?? edges[peak]);
  });
  return rows;
}

/** A step into a block may lie at any row of that block or of the one before. */
export function blockSpans({ spans }: CredibleSet, { edges }: Cells): [number, number][] {
  const rows: [number, number][] = [];
  for (const [low, high] of spans) {
    rows.push([Math.max(edges[low - 1], rows.at(-1)?.[1] ?? 0) + 1, edges[high + 1] - 1]);
  }
  return rows;
}
