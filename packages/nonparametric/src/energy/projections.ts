import { dot } from "@breakline/core-linalg/internal";
import { createRandom, type Random } from "@breakline/core-stats";
import { logGamma } from "@breakline/core-stats/internal";
import { gatherBins, type Binned } from "../bins/bin-counts.js";
import { binValues } from "../bins/bin-values.js";
import type { Points } from "./points.js";

const DIRECTIONS = 32;
const BINS_A_DIRECTION = 32;
const BINS_OF_ONE_COLUMN = 256;

/** Unit vectors in sets that are at right angles, which cover the sphere better than free draws. */
function drawDirections(width: number, count: number, random: Random): Float64Array[] {
  const directions: Float64Array[] = [];
  for (let k = 0; k < count; k++) {
    const direction = random.normals(width);
    for (const earlier of directions.slice(k - (k % width))) {
      const overlap = dot(direction, earlier);
      for (let j = 0; j < width; j++) direction[j] -= overlap * earlier[j];
    }
    const length = Math.sqrt(dot(direction, direction));
    directions.push(direction.map((entry) => entry / length));
  }
  return directions;
}

/** Whole sets where they fit, because a part of one would favour some directions. */
function directionCount(width: number): number {
  return width > DIRECTIONS ? DIRECTIONS : width * Math.round(DIRECTIONS / width);
}

/** The mean of |u · x| over all unit vectors u, for ‖x‖ = 1. */
function meanShadow(width: number): number {
  return Math.exp(logGamma(width / 2) - logGamma((width + 1) / 2)) / Math.sqrt(Math.PI);
}

/** From each bin's mean to that of the next. */
function binGaps(values: Float64Array, bins: Uint16Array, binCount: number): Float64Array {
  const sums = new Float64Array(binCount);
  const sizes = new Int32Array(binCount + 1);
  for (let row = 0; row < values.length; row++) {
    sums[bins[row]] += values[row];
    sizes[bins[row]]++;
  }
  return sums.map((sum, bin) =>
    sizes[bin + 1] > 0 ? sums[bin + 1] / sizes[bin + 1] - sum / sizes[bin] : 0,
  );
}

/**
 * A Euclidean distance is proportional to the mean distance along random directions, and a distance
 * along a line is the sum of the gaps between bins that it crosses. So counts give sums of distances.
 */
export function projectPoints({ rows, columns }: Points, seed: number): Binned {
  const random = createRandom(seed);
  const [width, binCount] =
    columns.length === 1
      ? [1, BINS_OF_ONE_COLUMN]
      : [directionCount(columns.length), BINS_A_DIRECTION];
  const directions = drawDirections(columns.length, width, random);
  const stretching = 1 / (width * meanShadow(columns.length));
  const gaps = new Float64Array(width * binCount);
  const shadow = new Float64Array(rows);
  const binned = gatherBins({ rows, width, binCount }, (k) => {
    shadow.fill(0);
    columns.forEach((values, j) => {
      const weight = stretching * directions[k][j];
      for (let row = 0; row < rows; row++) shadow[row] += weight * values[row];
    });
    const bins = binValues(shadow, binCount, random);
    gaps.set(binGaps(shadow, bins, binCount), k * binCount);
    return bins;
  });
  return { ...binned, gaps };
}
