import type { Task } from "@breakline/core";
import { deriveSeed } from "@breakline/core/internal";
import { defineKernel } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { binValues } from "../bins/bin-values.js";
import { binary, type Functions } from "../generated/forest.js";
import { seedFor } from "../permutation/shuffle-task.js";
import type { Learner } from "./learner.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

const BINS = 256;
/** A fixed number, so that the sums do not depend on how many threads there are. */
const TASKS_A_FOREST = 4;

export interface ForestSettings {
  readonly trees: number;
  readonly maxDepth: number;
  readonly columnsPerSplit: number;
}

interface ForestJob extends ForestSettings {
  readonly rows: number;
  /** Column-major. */
  readonly bins: Uint8Array;
  readonly guesses: readonly number[];
  readonly seed: number;
}

interface Votes {
  /** For each row, the predictions of the trees that did not sample it: their sum and number. */
  readonly sums: Float64Array;
  readonly counts: Int32Array;
}

export interface Grove extends Votes {
  /** How often the latest tree sampled each row. */
  readonly weights: Uint8Array;
  readonly grow: (guess: number, seed: number) => void;
  readonly release: () => void;
}

export function openGrove(job: Omit<ForestJob, "guesses" | "seed" | "trees">): Grove {
  const { rows, columnsPerSplit, maxDepth } = job;
  const width = job.bins.length / rows;
  const { functions, buffers, release } = kernel.open({
    bins: [Uint8Array, job.bins.length],
    order: [Int32Array, width],
    weights: [Uint8Array, rows],
    entries: [Int32Array, rows],
    spare: [Int32Array, rows],
    sums: [Float64Array, rows],
    counts: [Int32Array, rows],
  });
  const { bins, order, weights, entries, spare, sums, counts } = buffers;
  bins.set(job.bins);
  functions.bind(bins.byteOffset, rows, width, order.byteOffset);
  functions.bindBuffers(
    weights.byteOffset,
    entries.byteOffset,
    spare.byteOffset,
    sums.byteOffset,
    counts.byteOffset,
  );
  const grow: Grove["grow"] = (guess, seed) =>
    functions.growTree(guess, columnsPerSplit, maxDepth, seed);
  return { sums, counts, weights, grow, release };
}

export const growTrees: Task<ForestJob, Votes> = {
  id: "forest-trees",
  run(job, { index, progress }) {
    const guess = job.guesses[Math.floor(index / TASKS_A_FOREST)];
    const { sums, counts, grow, release } = openGrove(job);
    for (let tree = index % TASKS_A_FOREST; tree < job.trees; tree += TASKS_A_FOREST) {
      progress(tree / job.trees);
      grow(guess, seedFor(job.seed, guess, tree));
    }
    const votes = { sums: sums.slice(), counts: counts.slice() };
    release();
    return votes;
  },
};

function meanVotes([{ sums, counts }, ...others]: readonly Votes[]): Float64Array {
  for (const other of others) {
    for (let row = 0; row < sums.length; row++) {
      sums[row] += other.sums[row];
      counts[row] += other.counts[row];
    }
  }
  for (let row = 0; row < sums.length; row++) sums[row] /= counts[row];
  return sums;
}

/** Out-of-bag probabilities from a random forest on the ranks of each column. */
export function forestLearner(settings: ForestSettings): Learner {
  return (columns, seed) => {
    const rows = columns[0].length;
    const random = createRandom(deriveSeed(seed, 0));
    const bins = new Uint8Array(rows * columns.length);
    columns.forEach((values, j) => bins.set(binValues(values, BINS, random), j * rows));
    return (guesses, context) => {
      const job = { ...settings, rows, bins, guesses, seed };
      const votes = context.map(growTrees, job, guesses.length * TASKS_A_FOREST);
      return guesses.map((_, i) =>
        meanVotes(votes.slice(i * TASKS_A_FOREST, (i + 1) * TASKS_A_FOREST)),
      );
    };
  };
}
