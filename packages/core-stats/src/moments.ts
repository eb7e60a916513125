import { meanAndSd } from "@breakline/core/internal";
import { fromColumns, gram, type Matrix } from "@breakline/core-linalg";

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/**
 * The arithmetic mean. NaN is not skipped.
 *
 * @example
 * mean([1, 2, 6]); // => 3
 */
export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/**
 * With divisor n − 1; 0 for a single value.
 *
 * @example
 * standardDeviation([1, 2, 3]).toFixed(1); // => 1.0
 */
export function standardDeviation(values: ArrayLike<number>): number {
  const count = values.length;
  const [, sd] = meanAndSd(values instanceof Float64Array ? values : new Float64Array(values));
  return count < 2 ? 0 : sd * Math.sqrt(count / (count - 1));
}

/** (value − centre) / scale for each value. */
export function rescale(values: Float64Array, centre: number, scale: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = (values[i] - centre) / scale;
  return result;
}

/** The values at mean 0 and sd 1 (divisor n). Constant values become 0, with a scale of 1. */
export function standardise(values: Float64Array): {
  values: Float64Array;
  centre: number;
  scale: number;
} {
  const [centre, sd] = meanAndSd(values);
  const scale = sd || 1;
  return { values: rescale(values, centre, scale), centre, scale };
}

/** The mean product of each pair of columns; their covariance where they are centred. */
export function meanProducts(columns: readonly Float64Array[]): Matrix {
  const products = gram(fromColumns(columns));
  const count = columns[0]?.length || 1;
  return { ...products, data: products.data.map((product) => product / count) };
}

/** Each value less the one before it. */
export function differences(values: Float64Array): Float64Array {
  const result = new Float64Array(Math.max(0, values.length - 1));
  for (let i = 0; i < result.length; i++) result[i] = values[i + 1] - values[i];
  return result;
}

/** Entry i is the sum of the first i values, so there is one more entry than values. */
export function prefixSums(values: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return sums;
}

/** The mean and the squared deviations of a set that values enter and leave (Welford's updates). */
export class RunningMoments {
  count = 0;
  mean = 0;
  squares = 0;

  add(value: number): void {
    const step = value - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (value - this.mean);
  }

  remove(value: number): void {
    if (this.count === 1) return this.clear();
    const step = value - this.mean;
    this.mean -= step / --this.count;
    this.squares = Math.max(0, this.squares - step * (value - this.mean));
  }

  clear(): void {
    this.count = this.mean = this.squares = 0;
  }
}
