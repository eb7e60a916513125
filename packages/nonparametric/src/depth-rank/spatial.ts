import { transpose, type Matrix } from "@breakline/core-linalg";
import type { Random } from "@breakline/core-stats";
import { openDistances, PADDING, pickPoints, type Points } from "../energy/points.js";
import { rowsBetweenReports } from "../progress.js";
import { fullDepths, type Depths } from "./line-depths.js";

export const REFERENCE_ROWS = 2000;

function pointsOf(sample: Matrix): Points {
  const { rows: width, data } = transpose(sample);
  const columns = Array.from({ length: width }, (_, j) =>
    data.subarray(j * sample.rows, (j + 1) * sample.rows),
  );
  return { rows: sample.rows, columns, exponent: 1 };
}

/**
 * 1 less the length of the mean unit vector from a row to the others. A row's unit vectors are
 * summed once along the series, so that its depth in each further interval is one difference.
 */
export function spatialDepths(sample: Matrix): Depths {
  const points = pointsOf(sample);
  const { rows } = points;
  return (intervals, progress) => {
    const { functions, buffers, release } = openDistances(points, {
      ranges: [Int32Array, 2 * intervals.length],
      sums: [Float64Array, rows + PADDING],
      squares: [Float64Array, intervals.length],
    });
    const { ranges, sums, squares } = buffers;
    const depths = fullDepths(intervals);
    const owners = new Int32Array(intervals.length);
    const period = rowsBetweenReports(rows);
    for (let row = 0; row < rows; row++) {
      if (row % period === 0) progress(row / rows);
      let [from, to, count] = [row, row, 0];
      for (let k = 0; k < intervals.length; k++) {
        const interval = intervals[k];
        if (row < interval[0] || row >= interval[1]) continue;
        from = Math.min(from, (ranges[2 * count] = interval[0]));
        to = Math.max(to, (ranges[2 * count + 1] = interval[1]));
        owners[count++] = k;
      }
      functions.pulls(row, from, to, ranges.byteOffset, count, sums.byteOffset, squares.byteOffset);
      for (let i = 0; i < count; i++) {
        const own = depths[owners[i]];
        own[row - ranges[2 * i]] = 1 - Math.sqrt(squares[i]) / own.length;
      }
    }
    release();
    return depths;
  };
}

/** The depth of every row among some rows drawn at random from the whole series. */
export function referenceDepths(sample: Matrix, random: Random): Depths {
  const { rows } = sample;
  const order = new Int32Array(REFERENCE_ROWS + rows);
  order.set(random.permutation(rows).subarray(0, REFERENCE_ROWS));
  for (let row = 0; row < rows; row++) order[REFERENCE_ROWS + row] = row;
  return (intervals, progress) => {
    const { functions, buffers, release } = openDistances(pickPoints(pointsOf(sample), order), {
      range: [Int32Array, 2],
      sums: [Float64Array, REFERENCE_ROWS + PADDING],
      squares: [Float64Array, 1],
    });
    const { range, sums, squares } = buffers;
    range[1] = REFERENCE_ROWS;
    const period = rowsBetweenReports(REFERENCE_ROWS);
    const depths = new Float64Array(rows).map((_, row) => {
      if (row % period === 0) progress(row / rows);
      const own = REFERENCE_ROWS + row;
      functions.pulls(own, 0, range[1], range.byteOffset, 1, sums.byteOffset, squares.byteOffset);
      return 1 - Math.sqrt(squares[0]) / REFERENCE_ROWS;
    });
    release();
    return intervals.map(([start, end]) => depths.subarray(start, end));
  };
}
