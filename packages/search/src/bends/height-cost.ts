import type { LineMoments, LineTable } from "./line-moments.js";

/** A squared error as a function of the line's height h at one row: least + (h − best)² / variance. */
export interface HeightCost {
  least: number;
  best: number;
  /** Infinite where the height makes no difference. */
  variance: number;
}

export function firstRowCost({ values, weights }: LineTable): HeightCost {
  return { least: 0, best: values[0], variance: weights ? 1 / weights[0] : 1 };
}

/**
 * Extends a line from the position `from` straight across a segment's rows to the position `to`, on
 * either side, and minimises over its old height. This is a Kalman update of the segment's own line.
 */
export function extend(
  { least, best, variance }: HeightCost,
  { weight, middle, level, spread, slope, error }: LineMoments,
  from: number,
  to: number,
  out: HeightCost = { least: 0, best: 0, variance: 0 },
): HeightCost {
  const levelVariance = 1 / weight;
  if (spread === 0) {
    // A single row lies at one end, and a line through it can have any height at the other.
    const isAtFarEnd = Math.abs(to - middle) < Math.abs(middle - from);
    out.least = least + (isAtFarEnd ? 0 : (best - level) ** 2 / (variance + levelVariance));
    out.best = level;
    out.variance = isAtFarEnd ? levelVariance : Infinity;
    return out;
  }
  const back = middle - from;
  const ahead = to - middle;
  const slopeVariance = 1 / spread;
  const miss = best - (level - slope * back);
  const precision = 1 / (variance + levelVariance + back * back * slopeVariance);
  const covariance = levelVariance - back * ahead * slopeVariance;
  out.least = least + error + miss * miss * precision;
  out.best = level + slope * ahead + covariance * precision * miss;
  out.variance =
    levelVariance + ahead * ahead * slopeVariance - covariance * covariance * precision;
  return out;
}

/** The sum of the costs of the rows on the two sides of a height. */
export function join(left: HeightCost, right: HeightCost): HeightCost {
  const gap = right.best - left.best;
  const total = left.variance + right.variance;
  return {
    least: left.least + right.least + (gap * gap) / total,
    best: left.best + (gap * left.variance) / total,
    variance: 1 / (1 / left.variance + 1 / right.variance),
  };
}
