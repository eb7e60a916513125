import { rowsBetweenReports } from "../progress.js";
import { openDistances, PADDING, type Points } from "./points.js";
import { energyStatistic, type EnergySplit } from "./statistic.js";

export interface ExactScan {
  /** By b, the sum of the distances within the rows before b, and within those from b on. */
  readonly before: Float64Array;
  readonly after: Float64Array;
  readonly best: EnergySplit;
}

/**
 * Adds one row at a time, in quadratic time and linear memory. Each end from `firstEnd` on is
 * searched for the split with the largest Q that leaves `minSize` rows on both sides.
 */
export function scanExactly(
  points: Points,
  minSize: number,
  firstEnd: number,
  tick?: () => void,
): ExactScan {
  const { rows } = points;
  const { functions, buffers, release } = openDistances(points, {
    within: [Float64Array, rows + PADDING],
    leading: [Float64Array, rows + PADDING],
    reciprocals: [Float64Array, rows + PADDING],
  });
  const { within, leading, reciprocals } = buffers;
  // Reversed, so that 1/(end − b − 1) runs in the same direction as b.
  for (let k = 0; k < rows - 1; k++) reciprocals[k] = 1 / (rows - k - 1);
  const before = new Float64Array(rows + 1);
  const period = rowsBetweenReports(rows);
  let best = { index: minSize, statistic: -Infinity };
  for (let end = 2; end <= rows; end++) {
    if (end % period === 0) tick?.();
    functions.addRow(end - 1, 0, within.byteOffset);
    before[end] = within[0];
    leading[end] = within[0] / (end - 1);
    if (end < firstEnd || end < 2 * minSize) continue;
    const index = functions.leastSpread(
      leading.byteOffset,
      within.byteOffset,
      reciprocals.byteOffset + 8 * (rows - end),
      minSize,
      end - minSize + 1,
    );
    const statistic = energyStatistic(before[index], within[index], within[0], index, end - index);
    if (statistic > best.statistic) best = { index, statistic };
  }
  const after = within.slice(0, rows + 1);
  release();
  return { before, after, best };
}
