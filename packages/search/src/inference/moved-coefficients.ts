import type { SegmentParameters, Series } from "@breakline/core";
import { cholesky, invertCholesky } from "@breakline/core-linalg";
import { meanProducts, standardise } from "@breakline/core-stats";
import { rankMovedColumns } from "./moved-columns.js";

/** The covariates' correlations are taken from at most this many rows. */
const SAMPLED_ROWS = 5000;
/** With more covariates than this, or fewer than two rows for each, they count as uncorrelated. */
const MOST_CORRELATED = 200;

/** Up to `SAMPLED_ROWS` evenly spread rows of `[start, end)`. */
function sampleRows(start: number, end: number): number[] {
  const count = Math.min(SAMPLED_ROWS, end - start);
  return Array.from({ length: count }, (_, i) => start + Math.floor((i * (end - start)) / count));
}

/** The sd of what is left of each covariate once the others are known. */
function ownSpreads({ rows, columns }: Series): number[] {
  const sampled = sampleRows(0, rows);
  const scaled = columns.map(({ values }) =>
    standardise(Float64Array.from(sampled, (row) => values[row])),
  );
  const size = columns.length;
  const isEstimable = size <= Math.min(MOST_CORRELATED, sampled.length / 2);
  const factor = isEstimable
    ? cholesky(meanProducts(scaled.map(({ values }) => values)), undefined, 1e-10)
    : undefined;
  const precision = factor && invertCholesky(factor).data;
  return scaled.map(({ scale }, j) => scale / Math.sqrt(precision?.[j * size + j] ?? 1));
}

/** A segment's linear predictor at a row. Undefined where its parameters do not give one. */
export function linearPredictor(
  { columns }: Series,
  { coefficients, intercept }: SegmentParameters,
): ((row: number) => number) | undefined {
  if (coefficients?.length !== columns.length) return undefined;
  const [offset] = [intercept].flat();
  return (row) => {
    let total = typeof offset === "number" ? offset : 0;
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
    const before = linearPredictor(series, parameters[i]);
    const after = linearPredictor(series, parameters[i + 1]);
    if (!before || !after || !from || !to) return undefined;
    const shifts = sampleRows(segments[i][0], segments[i + 1][1]).map(
      (row) => after(row) - before(row),
    );
    const typicalShift = Math.hypot(...shifts) / Math.sqrt(shifts.length);
    const evidence = series.columns.map(({ name }, j) => {
      const statistic = gain * (((to[j] - from[j]) * spreads[j]) / typicalShift) ** 2;
      return { name, statistic, degrees: 1 };
    });
    return rankMovedColumns(evidence);
  });
}
