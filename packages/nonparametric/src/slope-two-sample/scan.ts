import { mean } from "@breakline/core-stats";
import { rescale, serialDependence } from "@breakline/core-stats/internal";
import { defineShuffleTask, type ShuffleJob } from "../permutation/shuffle-task.js";

export interface ScanJob extends ShuffleJob {
  /** Each row's region; rows in none have the number of regions. */
  readonly cells: Int32Array;
  readonly sizes: readonly number[];
  /** The splits to try, both ends included. */
  readonly range: readonly [low: number, high: number];
}

/**
 * Finds the largest absolute score over splits and regions, for the rows in any order. A region's
 * score falls steadily between its own rows, so only the splits beside those need be tried.
 */
export function openScan(job: ScanJob): (order?: Int32Array) => { score: number; split: number } {
  const { rows, cells, sizes } = job;
  const [low, high] = job.range;
  const shares = Float64Array.from([...sizes, 0], (size) => size / rows);
  const cellFactors = shares.map((share) =>
    share > 0 && share < 1 ? Math.sqrt((rows - 1) / (share * (1 - share))) : 0,
  );
  const splitFactors = new Float64Array(rows).map((_, at) => 1 / Math.sqrt(at * (rows - at)));
  return (order) => {
    const counts = new Int32Array(shares.length);
    const best = { score: 0, split: low };
    function consider(cell: number, split: number): void {
      const excess = Math.abs(counts[cell] - split * shares[cell]);
      const score = excess * cellFactors[cell] * splitFactors[split];
      if (score <= best.score) return;
      best.score = score;
      best.split = split;
    }
    for (let row = 0; row < low; row++) counts[cells[order ? order[row] : row]]++;
    sizes.forEach((_, cell) => consider(cell, low));
    for (let row = low; row < high; row++) {
      const cell = cells[order ? order[row] : row];
      consider(cell, row);
      counts[cell]++;
      consider(cell, row + 1);
    }
    sizes.forEach((_, cell) => consider(cell, high));
    return best;
  };
}

export const scanTask = /* @__PURE__ */ defineShuffleTask<ScanJob>("slope-scan", (job) => {
  const scan = openScan(job);
  return { maxima: (orders) => orders.map((order) => scan(order).score) };
});

/** Blocks lose the dependence across their ends, so they must be several times its reach. */
const BLOCK_PER_INFLATION = 8;
const FEWEST_BLOCKS = 12;
/** Dependence is measured on the largest regions, in the rows nearest the split. */
const [MOST_REGIONS, MOST_ROWS] = [20, 10_000];

/** 1 unless, within the two sides, rows tend to be in the region of the row before. */
export function chooseBlockSize(
  cells: Int32Array,
  sizes: readonly number[],
  split: number,
): number {
  const start = Math.max(0, split - MOST_ROWS);
  const near = cells.subarray(start, split + MOST_ROWS);
  const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, MOST_REGIONS);
  const inflations = largest.map((cell) => {
    const inside = new Float64Array(near).map((each) => Number(each === cell));
    for (const side of [inside.subarray(0, split - start), inside.subarray(split - start)]) {
      side.set(rescale(side, mean(side), 1));
    }
    return serialDependence(inside).inflation;
  });
  const inflation = Math.max(...inflations);
  const correlation = (inflation - 1) / (inflation + 1);
  if (correlation <= 2.5 / Math.sqrt(near.length)) return 1;
  const wanted = Math.max(Math.cbrt(cells.length), BLOCK_PER_INFLATION * inflation);
  return Math.ceil(Math.min(wanted, cells.length / FEWEST_BLOCKS));
}
