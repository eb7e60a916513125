import { segmentBounds } from "@breakline/core";
import type { PreparedCost } from "@breakline/core";
import { mean } from "@breakline/core-stats";
import { bernoulli, poisson } from "@breakline/costs";
import { fitAutoregression } from "../noise/autoregression.js";
import type { Rules } from "../signal/rules.js";
import { segment, type Search } from "../signal/search.js";

export type CountKind = "counts" | "binary";

/** With this share of zeros, whole numbers are too far from normal for the other models. */
const SPARSE_SHARE = 0.4;
/** Whole numbers are counts where their variance is within this factor of their mean. */
const MOST_DISPERSION = 1.6;
const MOST_MEMORY = 0.3;
const MOST_ROUNDS = 8;

export interface CountFit {
  readonly kind: CountKind;
  readonly search: Search;
  readonly changePoints: readonly number[];
  /** Each value's distance from its segment's mean, in that segment's sds. */
  readonly residuals: Float64Array;
  /** The variance as a multiple of the model's. */
  readonly dispersion: number;
  readonly memory: number;
}

/** The model that a column's values allow, if any, and whether they are mostly zeros. */
export function countKind(
  values: Float64Array,
): { kind: CountKind; isSparse: boolean } | undefined {
  let zeros = 0;
  let largest = 0;
  for (const value of values) {
    if (!(value >= 0 && Number.isSafeInteger(value))) return undefined;
    if (value === 0) zeros++;
    largest = Math.max(largest, value);
  }
  if (largest <= 1) return { kind: "binary", isSparse: true };
  return { kind: "counts", isSparse: zeros >= SPARSE_SHARE * values.length };
}

function pearsonResiduals(
  values: Float64Array,
  kind: CountKind,
  changePoints: readonly number[],
): { residuals: Float64Array; dispersion: number; memory: number } {
  const rows = values.length;
  const segments = segmentBounds(changePoints, rows);
  const residuals = new Float64Array(rows);
  let informative = 0;
  for (const [start, end] of segments) {
    const rate = mean(values.subarray(start, end));
    const sd = Math.sqrt(kind === "binary" ? rate * (1 - rate) : rate);
    if (sd === 0) continue;
    informative += end - start - 1;
    for (let row = start; row < end; row++) residuals[row] = (values[row] - rate) / sd;
  }
  const weights = new Float64Array(rows).fill(1);
  const noise = fitAutoregression({ values: residuals, weights, segments, floor: 1e-12 });
  const dispersion = (noise.variance * rows) / (1 - noise.memory ** 2) / Math.max(1, informative);
  return { residuals, dispersion, memory: noise.memory };
}

/** Whether the counts about these changes vary about as much as Poisson counts do. */
export function isPoissonLike(values: Float64Array, changePoints: readonly number[]): boolean {
  const { dispersion } = pearsonResiduals(values, "counts", changePoints);
  return dispersion < MOST_DISPERSION && dispersion > 1 / MOST_DISPERSION;
}

/** Whether a fit to sparse counts stands. Zeros may also come before a trend, or a steady level. */
export function suitsSparseCounts({ kind, memory, dispersion }: CountFit): boolean {
  return kind === "binary" || (memory < MOST_MEMORY && dispersion > 1 / MOST_DISPERSION);
}

function dividedBy(cost: PreparedCost, factor: number): PreparedCost {
  const { minSize, parameterCount, splittingNeverRaises } = cost;
  const evaluate = (start: number, end: number): number => cost.evaluate(start, end) / factor;
  return { minSize, parameterCount, splittingNeverRaises, evaluate };
}

/** A quasi-likelihood: the model's own, divided by how much more a long mean varies than it says. */
export function fitCounts(cleaned: Float64Array, kind: CountKind, rules: Rules): CountFit {
  // What stands in for an outlier need not be whole.
  const values = cleaned.map((value) => Math.max(0, Math.round(value)));
  const rows = values.length;
  const family = kind === "binary" ? bernoulli() : poisson();
  const likelihood = family.prepare({ rows, columns: [{ name: "counts", values }] });
  for (let round = 1, factor = 1; ; round++) {
    const search = { cost: dividedBy(likelihood, factor), rows, minSize: rules.minSize };
    const changePoints = segment(search, rules.changePrice);
    const noise = pearsonResiduals(values, kind, changePoints);
    const needed = (noise.dispersion * (1 + noise.memory)) / (1 - noise.memory);
    const isSettled = changePoints.length === 0 || needed < 1.05 * factor;
    if (isSettled || round === MOST_ROUNDS) return { kind, search, changePoints, ...noise };
    factor = needed;
  }
}
