import { meanAndSd } from "@breakline/core/internal";

/** The least-squares line: its `level` at the first position, and its slope. */
export function fitLine(
  values: Float64Array,
  positions: Float64Array,
): { level: number; slope: number } {
  const [centre, spread] = meanAndSd(positions);
  const [mean] = meanAndSd(values);
  if (spread === 0) return { level: mean, slope: 0 };
  let tilt = 0;
  for (let i = 0; i < values.length; i++) {
    tilt += (((positions[i] - centre) / spread) * (values[i] - mean)) / values.length;
  }
  const slope = tilt / spread;
  return { level: mean + slope * (positions[0] - centre), slope };
}

/**
 * The sd of the noise about a trend, from each row's distance to the line through its neighbours
 * (Gasser, Sroka and Jennen-Steinmetz, "Residual variance and residual pattern in nonlinear
 * regression"). It is never so small that the rounding error of noiseless lines would count.
 *
 * @example
 * const days = Float64Array.from({ length: 10_000 }, (_, row) => row);
 * const values = createRandom(1).normals(10_000).map((noise, row) => noise + 5 * row);
 * trendNoise(values, days).toFixed(1); // => 1.0
 */
export function trendNoise(values: Float64Array, positions: Float64Array): number {
  const distances = new Float64Array(Math.max(0, values.length - 2));
  for (let i = 0; i < distances.length; i++) {
    const share = (positions[i + 1] - positions[i]) / (positions[i + 2] - positions[i]);
    const miss = values[i + 1] - values[i] - share * (values[i + 2] - values[i]);
    distances[i] = miss / Math.sqrt(1 + share ** 2 + (1 - share) ** 2);
  }
  const estimate = distances.length > 0 ? Math.hypot(...meanAndSd(distances)) : 0;
  return Math.max(estimate, lineRoundingError(values, positions));
}

/** The noise below which rounding, of the values or of sums of squares about a line, shows. */
export function lineRoundingError(values: Float64Array, positions: Float64Array): number {
  const { level, slope } = fitLine(values, positions);
  const [, aboutLine] = meanAndSd(
    values.map((value, i) => value - level - slope * (positions[i] - positions[0])),
  );
  const magnitude = Math.hypot(...meanAndSd(values));
  return Math.max(16 * Number.EPSILON * magnitude, 1e-7 * Math.sqrt(values.length) * aboutLine);
}
