import type { Task } from "@breakline/core";
import { deriveSeed } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";

/** What every job of shuffling says about its rows. */
export interface ShuffleJob {
  readonly rows: number;
  /** Shuffle number k has stream k of this seed, however the shuffles are shared out. */
  readonly seed: number;
  /** Blocks of this many rows move together; 1 where absent. */
  readonly blockSize?: number;
}

/** The shuffles `[first, limit)`. A task may stop once `enough` of its own have reached `target`. */
export interface ShuffleBatch<Job> {
  readonly job: Job;
  readonly first: number;
  readonly limit: number;
  readonly target: number;
  readonly enough: number;
}

export interface Scanner {
  /** How many orders it takes at once; 1 where absent. */
  readonly lanes?: number;
  /** The largest statistic under each order of the rows. */
  readonly maxima: (orders: readonly Int32Array[]) => ArrayLike<number>;
  readonly release?: () => void;
}

export type ShuffleTask<Job> = Task<ShuffleBatch<Job>, number[]>;

/** Enough to repay opening a scanner, which may tabulate all distances. */
export const SHUFFLES_A_TASK = 92;

function drawOrder({ rows, seed, blockSize = 1 }: ShuffleJob, index: number): Int32Array {
  const random = createRandom(deriveSeed(seed, index));
  const blocks = new Int32Array(Math.ceil(rows / blockSize));
  for (let i = 0; i < blocks.length; i++) {
    const j = Math.floor(((random.bits() >>> 0) / 2 ** 32) * (i + 1));
    blocks[i] = blocks[j];
    blocks[j] = i;
  }
  if (blockSize === 1) return blocks;
  const order = new Int32Array(rows);
  let placed = 0;
  for (const block of blocks) {
    const end = Math.min(rows, (block + 1) * blockSize);
    for (let row = block * blockSize; row < end; row++) order[placed++] = row;
  }
  return order;
}

export function defineShuffleTask<Job extends ShuffleJob>(
  id: string,
  open: (job: Job) => Scanner,
): ShuffleTask<Job> {
  return {
    id,
    run({ job, first, limit, target, enough }, { index, progress }) {
      const from = first + index * SHUFFLES_A_TASK;
      const count = Math.min(SHUFFLES_A_TASK, limit - from);
      const { lanes = 1, maxima, release } = open(job);
      const found: number[] = [];
      for (let reached = 0; found.length < count && reached < enough;) {
        const length = Math.min(lanes, count - found.length);
        const orders = Array.from({ length }, (_, k) => drawOrder(job, from + found.length + k));
        const largest = maxima(orders);
        for (let k = 0; k < length; k++) {
          found.push(largest[k]);
          if (largest[k] >= target) reached++;
        }
        progress(found.length / count);
      }
      release?.();
      return found;
    },
  };
}

/** A seed for the rows `[start, end)`, so that their draws do not depend on what was tried before. */
export function seedFor(seed: number, start: number, end: number): number {
  return deriveSeed(deriveSeed(seed, start), end);
}
