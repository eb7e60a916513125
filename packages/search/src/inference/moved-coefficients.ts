import type { SegmentParameters, Series } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { cholesky, invertCholesky } from "@breakline/core-linalg/internal";
import { meanProducts, standardise } from "@breakline/core-stats/internal";
import { rankMovedColumns } from "./moved-columns.js";

/** The covariates' correlations are taken from at most this many rows. */
const SAMPLED_ROWS = 5000;
/** With more covariates than this, or fewer than two rows for each, they count as uncorrelated. */
const MOST_CORRELATED = 200;

/** The values at up to `SAMPLED_ROWS` evenly spread rows of `[start, end)`. */
function sample(values: Float64Array, start: number, end: number): Float64Array {
  if (end - start <= SAMPLED_ROWS) return values.subarray(start, end);
  const sampled = new Float64Array(SAMPLED_ROWS);
  for (let i = 0; i < SAMPLED_ROWS; i++)
    sampled[i] = values[start + Math.floor((i * (end - start)) / SAMPLED_ROWS)];
  return sampled;
}

function offsetOf({ intercept }: SegmentParameters): number {
  const [offset] = [intercept].flat();
  return typeof offset === "number" ? offset : 0;
}

/** The root mean square, over `[start, end)`, of a linear predictor. */
function typicalSize(
  { columns }: Series,
  offset: number,
  coefficients: readonly number[],
  [start, end]: readonly number[],
): number {
  const predicted = new Float64Array(Math.min(SAMPLED_ROWS, end - start)).fill(offset);
  for (let j = 0; j < columns.length; j++) {
    if (coefficients[j] === 0) continue;
    const values = sample(columns[j].values, start, end);
    for (let i = 0; i < values.length; i++) predicted[i] += coefficients[j] * values[i];
  }
  return Math.hypot(...meanAndSd(predicted));
}

/** The sd of what is left of each covariate once the others are known. */
function ownSpreads({ rows, columns }: Series): number[] {
  const scaled = columns.map(({ values }) => standardise(sample(values, 0, rows)));
  const size = columns.length;
  const isEstimable = size <= Math.min(MOST_CORRELATED, rows / 2);
  const factor = isEstimable
    ? cholesky(meanProducts(scaled.map(({ values }) => values)), undefined, 1e-10)
    : undefined;
  const precision = factor && invertCholesky(factor).data;
  return scaled.map(({ scale }, j) => scale / Math.sqrt(precision?.[j * size + j] ?? 1));
}

/** A segment's linear predictor at a row. Undefined where its parameters do not give one. */
export function linearPredictor(
  { columns }: Series,
  parameters: SegmentParameters,
): ((row: number) => number) | undefined {
  const { coefficients } = parameters;
  if (coefficients?.length !== columns.length) return undefined;
  const offset = offsetOf(parameters);
  return (row) => {
    let total = offset;
    for (let j = 0; j < columns.length; j++) total += coefficients[j] * columns[j].values[row];
    return total;
  };
}

/**
 * For each change in a regression, the covariates whose coefficients moved. A Wald statistic for
 * all of them is near the change's gain, and proportional to the mean squared change in the
 * predictor. That fixes the scale of each one's own statistic, whatever the loss.
 */
export function movedCoefficients(
  series: Series,
  segments: readonly (readonly [number, number])[],
  parameters: readonly SegmentParameters[],
  gains: readonly number[],
): (string[] | undefined)[] {
  const spreads = ownSpreads(series);
  return gains.map((gain, i) => {
    const [from, to] = [parameters[i].coefficients, parameters[i + 1].coefficients];
    if (from?.length !== spreads.length || to?.length !== spreads.length) return undefined;
    const moves = to.map((coefficient, j) => coefficient - from[j]);
    const offset = offsetOf(parameters[i + 1]) - offsetOf(parameters[i]);
    const typicalShift = typicalSize(series, offset, moves, [segments[i][0], segments[i + 1][1]]);
    const evidence = series.columns.map(({ name }, j) => {
      const statistic = gain * ((moves[j] * spreads[j]) / typicalShift) ** 2;
      return { name, statistic, degrees: 1 };
    });
    return rankMovedColumns(evidence);
  });
}
