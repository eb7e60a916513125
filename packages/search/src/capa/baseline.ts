import { meanAndSd } from "@breakline/core/internal";
import { mad, madNoise, median } from "@breakline/core-stats";
import type { StandardColumn } from "./savings.js";

/** A block is normal while its mean and its spread are within this many robust sds of the usual. */
const BLOCK_CUTOFF = 3.5;
const NORMAL_QUARTILE_RANGE = 1.349;
/** Noise is far from normal beyond this excess kurtosis or skewness, if that is more than chance. */
const LEAST_DEPARTURE = 0.1;
/** In standard errors. They are low, because a needless remedy costs less than a missing one. */
const KURTOSIS_SCORE = 1.5;
const SKEWNESS_SCORE = 2;
const LEAST_VARIANCE = 0.01;
/** Sums of squares keep their precision while values stay within this many sds. */
const FARTHEST = 1e4;

/** A column's normal state. */
export interface Baseline {
  readonly level: number;
  readonly sd: number;
  /** At lag 1, from 0. */
  readonly autocorrelation: number;
}

/** The median and the median absolute deviation, or where most values tie, the noise between rows. */
export function medianBaseline(values: Float64Array): Baseline {
  const spread = mad(values);
  return { level: median(values), sd: spread > 0 ? spread : madNoise(values), autocorrelation: 0 };
}

/**
 * Whether each statistic is near the closest half of them, which episodes in under half the blocks
 * cannot move far. Chance alone scatters them by at least `least`.
 */
function areUsual(statistics: readonly number[], least: number): boolean[] {
  const sorted = Float64Array.from(statistics.filter((value) => !Number.isNaN(value))).sort();
  const half = sorted.length >> 1;
  const width = (from: number): number => sorted[from + half] - sorted[from];
  let best = 0;
  for (let from = 1; from + half < sorted.length; from++)
    if (width(from) < width(best)) best = from;
  const centre = sorted[best] + width(best) / 2;
  const reach = BLOCK_CUTOFF * Math.max(least, width(best) / NORMAL_QUARTILE_RANGE);
  return statistics.map((value) => Math.abs(value - centre) <= reach);
}

/** A value beyond this many sds is extreme. */
export function extremeLimit(rows: number): number {
  return Math.max(4, Math.sqrt(3 * Math.log(rows)));
}

/** Passes over NaN. */
function isFarFromNormal(values: Float64Array, mean: number, sd: number): boolean {
  let [count, cubes, fourths] = [0, 0, 0];
  for (let row = 0; row < values.length; row++) {
    const z = (values[row] - mean) / sd;
    if (Number.isNaN(z)) continue;
    count++;
    cubes += z * z * z;
    fourths += z * z * z * z;
  }
  const exceeds = (departure: number, score: number, variance: number): boolean =>
    departure > Math.max(LEAST_DEPARTURE, score * Math.sqrt(variance / count));
  return (
    exceeds(Math.abs(cubes / count), SKEWNESS_SCORE, 6) ||
    exceeds(fourths / count - 3, KURTOSIS_SCORE, 24)
  );
}

/** A baseline, and the rows that it rests on. */
export interface NormalState {
  readonly baseline: Baseline;
  /** Whether those rows, even without their extreme values, are skewed or have heavy tails. */
  readonly isFarFromNormal: boolean;
  /** The blocks of rows, each `[start, end)`. */
  readonly blocks: readonly (readonly [number, number])[];
}

/**
 * The mean, sd and autocorrelation of the blocks of about √n rows that look normal, without extreme
 * values. The median will not do: skewed or rounded noise departs from it throughout, as an episode does.
 */
export function normalState(values: Float64Array): NormalState {
  const rough = medianBaseline(values);
  const rows = values.length;
  const limit = extremeLimit(rows);
  const kept = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const scaled = (values[row] - rough.level) / rough.sd;
    kept[row] = Math.abs(scaled) <= limit ? scaled : NaN;
  }
  const count = Math.round(Math.sqrt(rows));
  const edge = (block: number): number => Math.round((block * rows) / count);
  const moments = Array.from({ length: count }, (_, block) =>
    meanAndSd(kept, edge(block), edge(block + 1)),
  );
  const chance = Math.sqrt(count / rows);
  const usualMeans = areUsual(
    moments.map(([mean]) => mean),
    chance,
  );
  const usualSds = areUsual(
    moments.map(([, sd]) => sd),
    chance / Math.SQRT2,
  );
  const blocks: [number, number][] = [];
  for (let block = 0; block < count; block++) {
    if (usualMeans[block] && usualSds[block]) blocks.push([edge(block), edge(block + 1)]);
    else kept.fill(NaN, edge(block), edge(block + 1));
  }

  const [mean, sd] = meanAndSd(kept);
  if (!(sd > 0)) return { baseline: rough, isFarFromNormal: false, blocks };
  let products = 0;
  let pairs = 0;
  for (let row = 1; row < rows; row++) {
    const product = (kept[row] - mean) * (kept[row - 1] - mean);
    if (Number.isNaN(product)) continue;
    products += product;
    pairs++;
  }
  const seen = products / (pairs * sd * sd) || 0;
  // The estimate is too low by about (1 + 4r) / n.
  const autocorrelation = Math.max(0, Math.min(1 - 1 / rows, seen + (1 + 4 * seen) / (pairs + 1)));
  return {
    baseline: { level: rough.level + rough.sd * mean, sd: rough.sd * sd, autocorrelation },
    isFarFromNormal: isFarFromNormal(kept, mean, sd),
    blocks,
  };
}

export function standardColumn(raw: Float64Array, { level, sd }: Baseline): StandardColumn {
  const values = new Float64Array(raw.length);
  for (let row = 0; row < raw.length; row++)
    values[row] = Math.max(-FARTHEST, Math.min(FARTHEST, (raw[row] - level) / sd));
  let step = Infinity;
  for (let row = 1; row < values.length; row++) {
    const difference = Math.abs(values[row] - values[row - 1]);
    if (difference > 1e-9 && difference < step) step = difference;
  }
  // Rounded values tie by chance, so a run of equal ones is no evidence of a spread below their step.
  return { values, varianceFloor: Math.min(1, Math.max(LEAST_VARIANCE, (step * step) / 2)) };
}
