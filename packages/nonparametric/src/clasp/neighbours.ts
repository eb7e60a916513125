import type { Context, Task } from "@breakline/core";
import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/subsequences.js";
import { centredSubsequence, tabulateSubsequences } from "./subsequences.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

export const NEIGHBOURS = 3;
const PADDING = 8;
/** This many diagonals are followed together, so that their data stays in the fastest cache. */
const DIAGONALS_AT_ONCE = 512;
const PAIRS_A_TASK = 1e8;
const MOST_TASKS = 16;

interface Job {
  readonly columns: readonly Float64Array[];
  readonly width: number;
  readonly tasks: number;
}

/** `NEIGHBOURS` entries for each subsequence, the nearest first. */
interface Nearest {
  readonly indices: Int32Array;
  /** The correlation, summed over the columns. It falls as the z-normalised distance grows. */
  readonly similarities: Float64Array;
}

/** Subsequences that start fewer rows apart than this are trivially alike, and are not neighbours. */
export function exclusionGap(width: number): number {
  return Math.floor(width / 2) + 1;
}

/** Finds the nearest neighbours among one share of the diagonals. */
export const pairSubsequences: Task<Job, Nearest> = {
  id: "clasp-neighbours",
  run({ columns, width, tasks }, { index, progress }) {
    const total = columns[0].length - width + 1;
    const length = total + PADDING;
    const perColumn = [Float64Array, length * columns.length] as const;
    const layout = {
      f: perColumn,
      g: perColumn,
      inverseNorms: perColumn,
      covariances: perColumn,
      values: [Float64Array, length + width],
      query: [Float64Array, width],
      partial: [Float64Array, DIAGONALS_AT_ONCE + PADDING],
      similarities: [Float64Array, NEIGHBOURS * total],
      indices: [Int32Array, NEIGHBOURS * total],
      bars: [Float64Array, length],
    } as const;
    return kernel.run(layout, (functions, buffers) => {
      const { f, g, inverseNorms, covariances, values, query, partial } = buffers;
      const { similarities, indices, bars } = buffers;
      const gap = exclusionGap(width);
      functions.bindColumns(
        length,
        columns.length,
        f.byteOffset,
        g.byteOffset,
        inverseNorms.byteOffset,
      );
      functions.bindWork(
        covariances.byteOffset,
        partial.byteOffset,
        similarities.byteOffset,
        indices.byteOffset,
        bars.byteOffset,
      );
      similarities.fill(-Infinity);
      bars.fill(-Infinity, 0, total).fill(Infinity, total);
      columns.forEach((column, j) => {
        const tables = tabulateSubsequences(column, width);
        for (const name of ["f", "g", "inverseNorms"] as const)
          buffers[name].set(tables[name], j * length);
        values.set(column);
        query.set(centredSubsequence(column, 0, width));
        const out = covariances.subarray(j * length).byteOffset;
        functions.slide(query.byteOffset, width, values.subarray(gap).byteOffset, total - gap, out);
      });
      const step = tasks * DIAGONALS_AT_ONCE;
      for (let diagonal = index * DIAGONALS_AT_ONCE; diagonal < total - gap; diagonal += step) {
        functions.pair(0, total, gap, diagonal, DIAGONALS_AT_ONCE, total);
        progress(1 - (1 - diagonal / total) ** 2);
      }
      return { indices: indices.slice(), similarities: similarities.slice() };
    });
  },
};

function mergeInto(kept: Nearest, other: Nearest): Nearest {
  const { indices, similarities } = kept;
  for (let entry = 0; entry < indices.length; entry++) {
    const first = entry - (entry % NEIGHBOURS);
    let slot = first + NEIGHBOURS - 1;
    if (other.similarities[entry] <= similarities[slot]) continue;
    for (; slot > first && similarities[slot - 1] < other.similarities[entry]; slot--) {
      similarities[slot] = similarities[slot - 1];
      indices[slot] = indices[slot - 1];
    }
    similarities[slot] = other.similarities[entry];
    indices[slot] = other.indices[entry];
  }
  return kept;
}

/** For each subsequence of `width` rows, the starts of its nearest others by z-normalised distance. */
export function nearestSubsequences(
  columns: readonly Float64Array[],
  width: number,
  context: Context,
): Nearest {
  const pairs = (columns.length * columns[0].length ** 2) / 2;
  const tasks = Math.min(MOST_TASKS, Math.ceil(pairs / PAIRS_A_TASK));
  // A view would take its whole buffer to another thread.
  const job = {
    columns: tasks > 1 ? columns.map((values) => values.slice()) : columns,
    width,
    tasks,
  };
  return context.map(pairSubsequences, job, tasks).reduce(mergeInto);
}

/** Hands `visit` the correlations of the subsequence at each of `starts` with all subsequences. */
export function correlationsWith(
  columns: readonly Float64Array[],
  width: number,
  starts: readonly number[],
  visit: (correlations: Float64Array, start: number) => void,
): void {
  const total = columns[0].length - width + 1;
  const norms = columns.map((column) => tabulateSubsequences(column, width).inverseNorms);
  const correlations = new Float64Array(total);
  const layout = {
    values: [Float64Array, total + width + PADDING],
    query: [Float64Array, width],
    out: [Float64Array, total + PADDING],
  } as const;
  kernel.run(layout, ({ slide }, { values, query, out }) => {
    for (const start of starts) {
      correlations.fill(0);
      columns.forEach((column, j) => {
        const own = norms[j];
        values.set(column);
        query.set(centredSubsequence(column, start, width));
        slide(query.byteOffset, width, values.byteOffset, total, out.byteOffset);
        for (let i = 0; i < total; i++) correlations[i] += out[i] * own[i] * own[start];
      });
      visit(correlations, start);
    }
  });
}
