// Three bends fit one large value exactly, so under heavy tails a least-squares line grows spikes.
import { localMedian } from "@breakline/core-stats/internal";

/** How far the local median reaches to either side. It follows a line or a jump exactly. */
const REACH = 2;
const FEWEST_ROWS = 12;
const SEVERAL = 3;
const HEAVY_LIMIT = 2;

export interface Clipped {
  readonly values: Float64Array;
  readonly count: number;
}

/** What a row may be, going by the local medians around it: `[low, high]`. */
function expectedRange(medians: Float64Array, positions: Float64Array, row: number): number[] {
  const rows = medians.length;
  // The median cuts a corner by a row's rise.
  let rise = 0;
  for (let at = Math.max(1, row - REACH); at <= Math.min(rows - 1, row + REACH + 1); at++)
    rise = Math.max(rise, Math.abs(medians[at] - medians[at - 1]));
  const expected = [medians[row] - rise, medians[row] + rise];
  // At an end, or beside a gap in time, only the line from one side will do.
  for (const step of [-REACH, REACH]) {
    const [near, far] = [row + step, row + 2 * step];
    if (far < REACH || far >= rows - REACH) continue;
    const slope = (medians[near] - medians[far]) / (positions[near] - positions[far]);
    expected.push(medians[near] + slope * (positions[row] - positions[near]));
  }
  return [Math.min(...expected), Math.max(...expected)];
}

/** The values, each held within `limit` of what its neighbours suggest, and how many that moved. */
function clipAt(
  values: Float64Array,
  medians: Float64Array,
  positions: Float64Array,
  limit: number,
): Clipped {
  const held = values.slice();
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row] - medians[row]) <= limit) continue;
    const [low, high] = expectedRange(medians, positions, row);
    held[row] = Math.max(low - limit, Math.min(high + limit, values[row]));
    if (held[row] !== values[row]) count++;
  }
  return { values: held, count };
}

/**
 * Clips values, in noise sds, at √(2 ln n), which normal noise seldom exceeds. Where several do, the
 * tails are heavy, and two neighbours at that height would pay for a spike. Those are clipped closer.
 */
export function clipSpikes(values: Float64Array, positions: Float64Array): Clipped {
  const rows = values.length;
  if (rows < FEWEST_ROWS) return { values, count: 0 };
  const medians = new Float64Array(rows);
  for (let row = 0; row < rows; row++) medians[row] = localMedian(values, row);
  const loose = clipAt(values, medians, positions, Math.sqrt(2 * Math.log(rows)));
  return loose.count < SEVERAL ? loose : clipAt(values, medians, positions, HEAVY_LIMIT);
}
