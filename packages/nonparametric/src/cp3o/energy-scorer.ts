import type { BlockSums } from "../energy/block-sums.js";
import { openDistances, PADDING, type Points } from "../energy/points.js";
import { energyStatistic } from "../energy/statistic.js";
import { oneByOne, openBoard, type Grid, type Scorer } from "./programme.js";

/** The energy score on a grid of every row, from one column of sums that moves with the end. */
export function energyScorer(points: Points, grid: Grid): Scorer {
  const { bounds, mostChanges } = grid;
  const distances = openDistances(points, { within: [Float64Array, points.rows + PADDING] });
  const moving = distances.buffers.within;
  const { board, buffers } = openBoard(grid, {
    within: [Float64Array, bounds.length],
    places: [Float64Array, bounds.length],
    settled: [Float64Array, (mostChanges + 1) * bounds.length],
  });
  const { within, places, settled } = buffers;
  places.set(bounds);
  return {
    board,
    advance(end) {
      distances.functions.addRow(end - 1, 0, moving.byteOffset);
      within.set(moving.subarray(0, end));
    },
    score: (level, count, end) =>
      board.functions.scoreEnergy(
        board.starts.byteOffset + 4 * level,
        settled.byteOffset + 8 * level,
        within.byteOffset,
        places.byteOffset,
        count,
        end,
      ),
    settle(cell, start) {
      settled[cell] = within[start];
    },
    release: distances.release,
  };
}

/** The same on a coarser grid, from the sums between its bounds. */
export function blockEnergyScorer(sums: BlockSums, grid: Grid): Scorer {
  const { bounds } = grid;
  return oneByOne(grid, (start, split, end) => {
    const [left, right] = [bounds[split] - bounds[start], bounds[end] - bounds[split]];
    const union = sums(start, end);
    return (
      energyStatistic(sums(start, split), sums(split, end), union, left, right) / (left + right)
    );
  });
}
