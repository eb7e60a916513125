import { median } from "@breakline/core-stats";
import { differences, selectInPlace } from "@breakline/core-stats/internal";
import type { Rules } from "../fit/criterion.js";
import { distancesFrom } from "../fit/rows.js";
import { sampleMoves } from "../sample.js";
import { TUNING } from "../tuning.js";

/** The noise is measured in blocks of this many rows. */
const BLOCK = 32;
/** The upper quartile of the distance between two standard normal values. */
const NORMAL_QUARTILE = 1.627;
/** A little over the ratio of the noise's sd to the median of those distances. */
const MEDIAN_ALLOWANCE = 1.2;
/** Where fewer differences than this are not ties, the series has no noise, only exceptions. */
const FEWEST_MOVES = 8;
const LONGEST_RUN = 10;

export interface Cleaned {
  /** With each outlier replaced by the median about it. */
  readonly values: Float64Array;
  readonly outliers: readonly number[];
}

function upperQuartile(scratch: Float64Array): number {
  return scratch.length === 0 ? 0 : selectInPlace(scratch, Math.floor(0.75 * (scratch.length - 1)));
}

/** The noise sd of the whole series, and the least that a part of it can be said to have. */
function overallNoise(values: Float64Array, drift: number): { overall: number; least: number } {
  const [near, far] = [1, 2].map((lag) => distancesFrom(sampleMoves(values, lag), lag * drift));
  const rounding = 1e-13 * Math.max(Math.abs(values[0]), Math.abs(drift) * values.length);
  let moves = 0;
  for (let i = 0; i < near.length; i++) if (near[i] > rounding) moves++;
  const hasTies = moves < 0.75 * near.length && moves >= FEWEST_MOVES;
  // Among ties, what is usual is judged by the rows that do move.
  const least = hasTies
    ? upperQuartile(near.filter((distance) => distance > rounding)) / NORMAL_QUARTILE
    : rounding;
  const [nearNoise, farNoise] = [near, far].map((distances) => {
    const byQuartile = upperQuartile(distances) / NORMAL_QUARTILE;
    // The quartile is the steadier, until an eighth of the rows are outliers.
    return hasTies ? byQuartile : Math.min(byQuartile, MEDIAN_ALLOWANCE * median(distances));
  });
  const overall = Math.max(nearNoise, farNoise);
  return { overall: Math.max(overall, least), least };
}

/** The noise sd in the block from the row `first`, or `overall` where it is not far from that. */
function noiseInBlock(
  values: Float64Array,
  first: number,
  drift: number,
  overall: number,
  scratch: Float64Array,
): number {
  const low = (NORMAL_QUARTILE * overall) / TUNING.localNoiseRatio;
  const high = NORMAL_QUARTILE * overall * TUNING.localNoiseRatio;
  let under = 0;
  let over = 0;
  for (let i = 0; i < BLOCK; i++) {
    const distance = Math.abs(values[first + i + 2] - values[first + i] - 2 * drift);
    scratch[i] = distance;
    under += +(distance < low);
    over += +(distance > high);
  }
  const isUsual = under < 0.75 * BLOCK && over <= 0.25 * BLOCK;
  return isUsual ? overall : upperQuartile(scratch) / NORMAL_QUARTILE;
}

/** The noise sd for each block of rows. It takes the noisiest neighbour, to be safe at an edge. */
function blockNoise(values: Float64Array, drift: number): Float64Array {
  const { overall, least } = overallNoise(values, drift);
  const own = new Float64Array(Math.ceil(values.length / BLOCK));
  if (own.length < 3) return own.fill(overall);
  const scratch = new Float64Array(BLOCK);
  for (let block = 0; block < own.length; block++) {
    const first = Math.min(block * BLOCK, values.length - BLOCK - 2);
    own[block] = noiseInBlock(values, first, drift, overall, scratch);
  }
  return own.map((noise, block) => {
    const local = Math.max(least, noise, own[block - 1] ?? 0, own[block + 1] ?? 0);
    const isDifferent = Math.max(local / overall, overall / local) > TUNING.localNoiseRatio;
    return isDifferent ? local : overall;
  });
}

/** The range of the rows `[start, end)` about a line of slope `drift`. */
function rangeAbout(values: Float64Array, start: number, end: number, drift: number): number {
  let least = Infinity;
  let most = -Infinity;
  for (let row = Math.max(0, start); row < Math.min(end, values.length); row++) {
    const height = values[row] - drift * (row - start);
    if (height < least) least = height;
    if (height > most) most = height;
  }
  return most - least;
}

function windowStart(rows: number, width: number, row: number): number {
  return Math.max(0, Math.min(rows - width, row - (width >> 1)));
}

/** Whether the value at `row` is over `limit` from most of the `width` about it, all on one side. */
function standsApart(
  values: Float64Array,
  width: number,
  row: number,
  drift: number,
  limit: number,
): boolean {
  const start = windowStart(values.length, width, row);
  let above = 0;
  let below = 0;
  for (let other = start; other < start + width; other++) {
    const distance = values[row] - values[other] - drift * (row - other);
    if (distance > limit) above++;
    else if (distance < -limit) below++;
    else if (2 * (other - start + 1 - Math.max(above, below)) > width) return false;
  }
  return 2 * Math.max(above, below) > width;
}

/** `calm` is the column on which the noise is measured. */
function clean(
  values: Float64Array,
  calm: Float64Array,
  { minSize, lastSize }: Rules,
  leastLimit: number,
): Cleaned {
  const rows = values.length;
  const usual = 2 * Math.min(minSize - 1, LONGEST_RUN) + 1;
  const latest = 2 * Math.min(lastSize - 1, LONGEST_RUN) + 1;
  const outliers: number[] = [];
  if (usual < 3 || rows < usual) return { values, outliers };

  const drift = median(sampleMoves(calm));
  const noise = blockNoise(calm, drift);
  // A little above the largest of this many normal values.
  const distance = Math.max(TUNING.outlierDistance, Math.sqrt(2 * Math.log(rows)) + 0.7);
  let cleaned = values;
  for (let row = 0; row < rows; row++) {
    const limit = Math.max(leastLimit, distance * noise[Math.floor(row / BLOCK)]);
    if (row % BLOCK === 0 && rangeAbout(values, row - usual, row + BLOCK + usual, drift) <= limit) {
      row += BLOCK - 1;
      continue;
    }
    const width = row < rows - lastSize ? usual : latest;
    if (!standsApart(values, width, row, drift, limit)) continue;
    // An earlier outlier has no vote, or it could outvote the rows before a step.
    if (!standsApart(cleaned, width, row, drift, limit)) continue;
    const start = windowStart(rows, width, row);
    const nearby = values.subarray(start, start + width);
    // The end of a steep stretch also stands apart, but not from that stretch's own line.
    if (!standsApart(values, width, row, median(differences(nearby)), limit / 2)) continue;
    const standIn = median(nearby.map((value, i) => value + drift * (row - start - i)));
    if (cleaned === values) cleaned = values.slice();
    cleaned[row] = standIn;
    outliers.push(row);
  }
  return { values: cleaned, outliers };
}

/**
 * Finds the values far from a running median, in runs too short to be segments. `leastLimit` is
 * a distance within which no value is an outlier.
 */
export function cleanOutliers(values: Float64Array, rules: Rules, leastLimit = 0): Cleaned {
  const first = clean(values, values, rules, leastLimit);
  // Many outliers inflate the noise, and so hide each other.
  const isCrowded = first.outliers.length > values.length / 100;
  return isCrowded ? clean(values, first.values, rules, leastLimit) : first;
}
