import { meanAndSd } from "@breakline/core/internal";
import { mad, madNoise, median } from "@breakline/core-stats";
import type { StandardColumn } from "./savings.js";

/** A block is normal while its mean and its spread are within this many robust sds of the usual. */
const BLOCK_CUTOFF = 3.5;
const NORMAL_QUARTILE_RANGE = 1.349;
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

/**
 * The mean, sd and autocorrelation of the blocks of about √n rows that look normal, without extreme
 * values. The median will not do: skewed or rounded noise departs from it throughout, as an episode does.
 */
export function blockBaseline(values: Float64Array): Baseline {
  const rough = medianBaseline(values);
  const rows = values.length;
  const limit = Math.max(4, Math.sqrt(3 * Math.log(rows)));
  const kept = values.map((value) => {
    const scaled = (value - rough.level) / rough.sd;
    return Math.abs(scaled) <= limit ? scaled : NaN;
  });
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
  for (let block = 0; block < count; block++) {
    if (!usualMeans[block] || !usualSds[block]) kept.fill(NaN, edge(block), edge(block + 1));
  }

  const [mean, sd] = meanAndSd(kept);
  if (!(sd > 0)) return rough;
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
  return { level: rough.level + rough.sd * mean, sd: rough.sd * sd, autocorrelation };
}

export function standardColumn(raw: Float64Array, { level, sd }: Baseline): StandardColumn {
  const values = raw.map((value) => Math.max(-FARTHEST, Math.min(FARTHEST, (value - level) / sd)));
  let step = Infinity;
  for (let row = 1; row < values.length; row++) {
    const difference = Math.abs(values[row] - values[row - 1]);
    if (difference > 1e-9 && difference < step) step = difference;
  }
  // Rounded values tie by chance, so a run of equal ones is no evidence of a spread below their step.
  return { values, varianceFloor: Math.min(1, Math.max(LEAST_VARIANCE, (step * step) / 2)) };
}
