/** What the kernel needs of each subsequence of one column. */
export interface SubsequenceTables {
  /** With these two, a covariance follows from that of the pair one row earlier. */
  readonly f: Float64Array;
  readonly g: Float64Array;
  /** One over the root of the sum of squared deviations. */
  readonly inverseNorms: Float64Array;
}

/** Running sums are begun afresh this often, so that a loud stretch cannot drown a later quiet one. */
const REFRESH_ROWS = 64;

/** The subsequence of `width` rows from `start`, less its mean. */
export function centredSubsequence(
  values: Float64Array,
  start: number,
  width: number,
): Float64Array {
  const centred = values.slice(start, start + width);
  let total = 0;
  for (let i = 0; i < width; i++) total += centred[i];
  for (let i = 0; i < width; i++) centred[i] -= total / width;
  return centred;
}

export function tabulateSubsequences(values: Float64Array, width: number): SubsequenceTables {
  const count = values.length - width + 1;
  const [f, g, inverseNorms] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0, mean = 0, squares = 0; i < count; i++) {
    if (i % REFRESH_ROWS === 0) {
      mean = squares = 0;
      for (let row = i; row < i + width; row++) mean += values[row] / width;
      for (let row = i; row < i + width; row++) squares += (values[row] - mean) ** 2;
    }
    inverseNorms[i] = squares > 0 ? 1 / Math.sqrt(squares) : 0;
    if (i + 1 === count) break;
    const nextMean = mean + (values[i + width] - values[i]) / width;
    f[i] = (values[i + width] - values[i]) / 2;
    g[i] = values[i + width] - nextMean + (values[i] - mean);
    squares += 2 * f[i] * g[i];
    mean = nextMean;
  }
  return { f, g, inverseNorms };
}
