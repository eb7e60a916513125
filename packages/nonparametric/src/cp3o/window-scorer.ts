import { fromColumns } from "@breakline/core-linalg";
import { openDistances, PADDING, type Points } from "../energy/points.js";
import { openBoard, type Grid, type Scorer } from "./programme.js";

interface WindowSums {
  /** By end, the sum of the distances within the last `reach` rows, and within twice as many. */
  readonly single: Float64Array;
  readonly double: Float64Array;
  /** By row, the sum of the distances between neighbours up to it. */
  readonly steps: Float64Array;
}

function slideWindows(points: Points, reach: number): WindowSums {
  const { rows } = points;
  const [single, double, steps] = [0, 1, 2].map(() => new Float64Array(rows + 1));
  const { functions, buffers, line, release } = openDistances(points, {
    within: [Float64Array, rows + PADDING],
  });
  const { within } = buffers;
  for (let end = 2; end <= rows; end++) {
    const first = Math.max(0, end - 2 * reach);
    functions.addRow(end - 1, first, within.byteOffset);
    single[end] = within[Math.max(0, end - reach)];
    double[end] = within[first];
    steps[end - 1] = steps[end - 2] + line[end - 2];
  }
  release();
  return { single, double, steps };
}

/**
 * The paper's incomplete energy statistic. It takes all pairs within `reach` rows of the split;
 * beyond that, neighbours within a block, and mirror images across the split.
 */
export function windowScorer(points: Points, grid: Grid, reach: number): Scorer {
  const { bounds, mostChanges } = grid;
  const { single, double, steps } = slideWindows(points, reach);
  const width = points.columns.length;
  const { board, buffers } = openBoard(grid, {
    values: [Float64Array, points.rows * width],
    rowIndices: [Int32Array, bounds.length],
    rowNumbers: [Float64Array, bounds.length],
    stepSums: [Float64Array, bounds.length],
    left: [Float64Array, bounds.length],
    right: [Float64Array, bounds.length],
    across: [Float64Array, mostChanges * bounds.length],
    depths: [Int32Array, mostChanges * bounds.length],
  });
  const { values, rowIndices, rowNumbers, stepSums, left, right, across, depths } = buffers;
  values.set(fromColumns(points.columns).data);
  rowIndices.set(bounds);
  rowNumbers.set(bounds);
  depths.fill(reach);
  bounds.forEach((split, place) => {
    stepSums[place] = steps[split];
    if (split < reach || split + reach > points.rows) return;
    left[place] = single[split] + steps[split - reach];
    right[place] = single[split + reach] - steps[split + reach - 1];
    across[place] = double[split + reach] - single[split] - single[split + reach];
  });
  for (let i = 1; i < mostChanges; i++) across.copyWithin(i * bounds.length, 0, bounds.length);

  const { bindPoints, bindWindows, addMirrored, scoreWindows } = board.functions;
  bindPoints(values.byteOffset, width, points.exponent, reach);
  bindWindows(rowNumbers.byteOffset, stepSums.byteOffset, left.byteOffset, right.byteOffset);
  return {
    board,
    score(level, count, place) {
      const end = bounds[place];
      const starts = board.starts.byteOffset + 4 * level;
      const sums = across.byteOffset + 8 * level;
      addMirrored(starts, rowIndices.byteOffset, depths.byteOffset + 4 * level, sums, count, end);
      scoreWindows(starts, sums, count, end, steps[end - 1]);
    },
  };
}
