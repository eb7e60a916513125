import { segmentBounds } from "@breakline/core";
import { measureTails } from "@breakline/core/internal";
import { mean, median } from "@breakline/core-stats";
import { normalScores } from "@breakline/core-stats/internal";

/** Normal noise passes this once in ten times, and loses little by it. */
const LEAST_SCORE = 1.28;
/** A shorter segment may be one outlier, which a spread of its own would leave as it is. */
const LEAST_ROWS = 10;
const NORMAL_QUARTILE = 0.6744897501960817;

/** Whether values with these changes of spread are worth taming. */
export function looksHeavyTailed(values: Float64Array, changePoints: readonly number[]): boolean {
  return measureTails(values, changePoints).score > LEAST_SCORE;
}

/** The sd of the normal distribution about 0 that has the same median size. */
function robustSpread(deviations: Float64Array): number {
  const sizes = deviations.filter((value) => !Number.isNaN(value)).map(Math.abs);
  return median(sizes) / NORMAL_QUARTILE || mean(sizes) || 0;
}

/** Each segment keeps its spread, and the deviations in units of it get normal sizes by rank. */
function withNormalSizes(deviations: Float64Array, changePoints: readonly number[]): Float64Array {
  const rows = deviations.length;
  const spreads = new Float64Array(rows);
  for (const [start, end] of segmentBounds(changePoints, rows))
    spreads.fill(robustSpread(deviations.subarray(start, end)), start, end);
  // Ranking each value beside its mirror image keeps its sign.
  const mirrored = new Float64Array(2 * rows);
  deviations.forEach((value, row) => {
    mirrored[row] = value && value / spreads[row];
    mirrored[rows + row] = -mirrored[row];
  });
  const scores = normalScores(mirrored);
  return spreads.map((spread, row) => spread * scores[row]);
}

/**
 * Values with the same changes of spread about `centre`, and normal tails. Scores over all rows
 * shrink a change and leave the quiet segments heavy-tailed, so they only serve to find the segments.
 */
export function tameTails(
  values: Float64Array,
  centre: number,
  locate: (values: Float64Array) => readonly number[],
): Float64Array {
  const deviations = values.map((value) => value - centre);
  const pilot = locate(withNormalSizes(deviations, []));
  const kept: number[] = [];
  for (const index of pilot)
    if (Math.min(index - (kept.at(-1) ?? 0), values.length - index) >= LEAST_ROWS) kept.push(index);
  return withNormalSizes(deviations, kept).map((value) => centre + value);
}
