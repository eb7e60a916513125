import { mean } from "@breakline/core-stats";

/** The fitted line is not let below this share of its mean. */
const LEAST_LINKED_SHARE = 0.1;
/** Noise is taken to follow the level where that saves this much, as chance does once in a hundred. */
export const LINK_PRICE = 6.6;

/**
 * Variances whose square root (for `power` 2, as with percentage errors) or whose own value (for 1,
 * as with counts) is a straight line in the level. By reweighted least squares.
 */
function variancesByLevel(squares: Float64Array, levels: Float64Array, power: 1 | 2): Float64Array {
  const sizes = power === 2 ? squares.map(Math.sqrt) : squares;
  const typical = mean(sizes);
  const expected = new Float64Array(sizes.length).fill(typical);
  for (let round = 0; round < 3; round++) {
    let [total, x, y, xx, xy] = [0, 0, 0, 0, 0];
    for (let row = 0; row < expected.length; row++) {
      const weight = 1 / (expected[row] * expected[row]);
      total += weight;
      x += weight * levels[row];
      y += weight * sizes[row];
      xx += weight * levels[row] * levels[row];
      xy += weight * levels[row] * sizes[row];
    }
    const slope = (xy - (x * y) / total) / (xx - (x * x) / total) || 0;
    for (let row = 0; row < expected.length; row++) {
      const fitted = y / total + slope * (levels[row] - x / total);
      expected[row] = Math.max(LEAST_LINKED_SHARE * typical, fitted);
    }
  }
  return power === 2 ? expected.map((sd) => sd * sd) : expected;
}

/** The variances by level that fit best, where any fit better than a constant. */
export function bestLink(
  squares: Float64Array,
  levels: Float64Array,
  shape: number,
): Float64Array | undefined {
  const deviance = (variances: Float64Array): number => {
    let ratios = 0;
    for (let row = 0; row < squares.length; row++) ratios += squares[row] / variances[row];
    return 2 * shape * (sumOfLogs(variances) + squares.length * Math.log(ratios / squares.length));
  };
  let least = 2 * shape * squares.length * Math.log(mean(squares)) - LINK_PRICE;
  let best: Float64Array | undefined;
  for (const power of [1, 2] as const) {
    const variances = variancesByLevel(squares, levels, power);
    const own = deviance(variances);
    if (own < least) [best, least] = [variances, own];
  }
  return best;
}

export function sumOfLogs(values: Float64Array): number {
  let total = 0;
  for (let row = 0; row < values.length; row++) total += Math.log(values[row]);
  return total;
}
