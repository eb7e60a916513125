import { withBinCounts } from "../bins/bin-counts.js";
import { rowsBetweenReports } from "../progress.js";
import { openDistances, PADDING, type Points } from "./points.js";
import { projectPoints } from "./projections.js";

/** The sum of the distances over all pairs of rows between two bounds, named by their places. */
export type BlockSums = (from: number, to: number) => number;

/** The table takes 4 bytes for each pair of blocks: 100 MB at this size. */
export const MOST_BLOCKS = 5000;

const cellOf = (from: number, to: number): number => (to * (to + 1)) / 2 + from;

export function exactBlockSums(
  points: Points,
  bounds: Int32Array,
  progress: (fraction: number) => void,
): BlockSums {
  const { rows } = points;
  const table = new Float64Array(cellOf(0, bounds.length));
  const { functions, buffers, release } = openDistances(points, {
    sums: [Float64Array, rows + PADDING],
  });
  const { sums } = buffers;
  const period = rowsBetweenReports(rows);
  for (let to = 1; to < bounds.length; to++) {
    sums.fill(0, 0, bounds[to]);
    for (let row = bounds[to - 1]; row < bounds[to]; row++) {
      if (row % period === 0) progress((row / rows) ** 2);
      functions.addDistances(row, sums.byteOffset);
    }
    const [own, previous] = [cellOf(0, to), cellOf(0, to - 1)];
    for (let from = to - 1, row = bounds[to] - 1, added = 0; from >= 0; from--) {
      for (const first = bounds[from]; row >= first; row--) added += sums[row];
      table[own + from] = table[previous + from] + added;
    }
  }
  release();
  return (from, to) => table[cellOf(from, to)];
}

export function projectedBlockSums(
  points: Points,
  bounds: Int32Array,
  seed: number,
  progress: (fraction: number) => void,
): BlockSums {
  const table = new Float64Array(cellOf(0, bounds.length));
  withBinCounts(projectPoints(points, seed), bounds, ({ within }) => {
    for (let to = 1; to < bounds.length; to++) {
      progress((to / bounds.length) ** 2);
      for (let from = 0; from < to; from++) table[cellOf(from, to)] = within(from, to);
    }
  });
  return (from, to) => table[cellOf(from, to)];
}
