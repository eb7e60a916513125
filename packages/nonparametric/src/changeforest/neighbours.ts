import { meanAndSd } from "@breakline/core/internal";
import { createRandom, mad, median } from "@breakline/core-stats";
import { differences, rescale, selectInPlace } from "@breakline/core-stats/internal";
import { openDistances, pickPoints, type Points } from "../energy/points.js";
import { rowsBetweenReports } from "../progress.js";
import type { Learner } from "./learner.js";

/** Coordinates stop here, so that their squares stay finite. */
const FURTHEST = 1e150;
/** The nearest of this share of the rows bound the distances that are worth ranking. */
const BOUNDING_SHARE = 1 / 8;

/** Divides each column by the MAD of its absolute steps, or all by the largest sd. */
export function scaleForNeighbours(
  columns: readonly Float64Array[],
  standardise: boolean,
): Float64Array[] {
  const spreads = columns.map((values) => meanAndSd(values)[1] || 1);
  const largest = spreads.reduce((a, b) => Math.max(a, b));
  return columns.map((values, j) => {
    const steps = differences(values).map(Math.abs);
    const stepSpread = mad(steps);
    // A far smaller spread than the steps themselves is the rounding error of equal steps.
    const own = stepSpread > 1e-6 * median(steps) ? stepSpread : spreads[j];
    const scaled = rescale(values, 0, standardise ? own : largest);
    return scaled.map((value) => Math.max(-FURTHEST, Math.min(FURTHEST, value)));
  });
}

/** Writes the places of the `out.length` least distances to `out`. Ties go to the earlier place. */
function selectNearest(
  distances: Float64Array,
  values: Float64Array,
  places: Int32Array,
  out: Int32Array,
): void {
  const count = out.length;
  const sampled = Math.max(count + 1, Math.floor(BOUNDING_SHARE * distances.length));
  values.set(distances.subarray(0, sampled));
  const bound = selectInPlace(values.subarray(0, sampled), count - 1);
  let near = 0;
  for (let j = 0; j < distances.length; j++) {
    places[near] = j;
    near += +(distances[j] <= bound);
  }
  for (let i = 0; i < near; i++) values[i] = distances[places[i]];
  const furthest = selectInPlace(values.subarray(0, near), count - 1);
  let taken = 0;
  for (let i = 0; i < near; i++) if (distances[places[i]] < furthest) out[taken++] = places[i];
  for (let i = 0; taken < count; i++)
    if (distances[places[i]] === furthest) out[taken++] = places[i];
}

/** For each row in turn, the `count` nearest other rows. Ties go to the earlier in `tieOrder`. */
export function nearestNeighbours(
  points: Points,
  count: number,
  tieOrder: Int32Array,
  progress: (fraction: number) => void,
): Int32Array {
  const { rows } = points;
  const { functions, line, release } = openDistances(pickPoints(points, tieOrder), {});
  const distances = line.subarray(0, rows);
  const [values, places] = [new Float64Array(rows), new Int32Array(rows)];
  const lists = new Int32Array(rows * count);
  const period = rowsBetweenReports(rows);
  tieOrder.forEach((row, place) => {
    if (place % period === 0) progress(place / rows);
    functions.measure(place, 0, rows);
    distances[place] = Infinity;
    const list = lists.subarray(row * count, (row + 1) * count);
    selectNearest(distances, values, places, list);
    for (let i = 0; i < count; i++) list[i] = tieOrder[list[i]];
  });
  release();
  return lists;
}

/** Leave-one-out probabilities. Ties are broken at random: by row, they would leak the time. */
export function neighbourLearner(neighbours?: number): Learner {
  return (columns, seed, context) => {
    const rows = columns[0].length;
    const count = Math.min(rows - 1, neighbours ?? Math.floor(Math.sqrt(rows)));
    const points = { rows, columns, exponent: 2 };
    const tieOrder = createRandom(seed).permutation(rows);
    const lists = nearestNeighbours(points, count, tieOrder, context.progress);
    return (guesses) =>
      guesses.map((guess) =>
        new Float64Array(rows).map((_, row) => {
          let late = 0;
          for (let i = row * count; i < (row + 1) * count; i++) late += +(lists[i] >= guess);
          return late / count;
        }),
      );
  };
}
