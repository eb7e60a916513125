import { mean, riceNoise } from "@breakline/core-stats";
import { TUNING } from "../tuning.js";

export type CountKind = "counts" | "binary";

const LEAST_SPARSE_OUTLIER = 9;

/** The model that a column's values allow, if any. */
export function countKind(values: Float64Array): CountKind | undefined {
  if (!values.every((value) => value >= 0 && Number.isSafeInteger(value))) return undefined;
  return values.every((value) => value <= 1) ? "binary" : "counts";
}

/** The distance within which no count is an outlier. */
export function leastOutlier(values: Float64Array, kind: CountKind): number {
  const zeros = values.reduce((count, value) => count + Number(value === 0), 0);
  return kind === "binary" || zeros >= TUNING.sparseShare * values.length
    ? LEAST_SPARSE_OUTLIER
    : 0;
}

/** Whether counts vary from row to row as much as Poisson counts do. */
export function isPoissonLike(values: Float64Array, outliers: readonly number[]): boolean {
  const isOutlier = new Set(outliers);
  const usual = values.filter((_, row) => !isOutlier.has(row));
  return Math.abs(Math.log(riceNoise(usual) ** 2 / mean(usual))) < Math.log(TUNING.mostDispersion);
}
