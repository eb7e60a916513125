import { meanAndSd } from "@breakline/core/internal";
import { mean, median, standardDeviation, studentTail } from "@breakline/core-stats";
import { rescale, serialDependence } from "@breakline/core-stats/internal";
import type { Move } from "./explanation.js";

/** As a share of the column's range. Noiseless data differs by rounding, which is no finding. */
const LEAST_ERROR = 1e-12;

interface Estimate {
  readonly value: number;
  readonly variance: number;
  readonly degrees: number;
}

function estimateMean(values: Float64Array): Estimate {
  const { inflation, degrees } = serialDependence(values);
  const variance = (inflation * standardDeviation(values) ** 2) / values.length;
  return { value: mean(values), variance, degrees };
}

function estimateSpread(values: Float64Array): Estimate {
  return estimateMean(rescale(values, median(values), 1).map(Math.abs));
}

/** Welch's test. */
function compare([before, after]: readonly Estimate[]): Pick<Move, "statistic" | "pValue"> {
  const variance = before.variance + after.variance;
  const statistic = (after.value - before.value) / Math.max(Math.sqrt(variance), LEAST_ERROR);
  const vagueness = (side: Estimate): number => (side.variance / variance) ** 2 / side.degrees;
  const degrees = 1 / (vagueness(before) + vagueness(after)) || before.degrees + after.degrees;
  return { statistic, pValue: 2 * studentTail(Math.abs(statistic), degrees) };
}

/** How one column's spread differs, allowing for dependence between its rows. */
export function compareSpreads(sides: readonly Float64Array[]): Move {
  const [first, second] = sides.map((values) => meanAndSd(values));
  const unit = Math.max(first[1], second[1], Math.abs(second[0] - first[0])) || 1;
  const scaled = sides.map((values) => rescale(values, first[0], unit));
  return { before: first[1], after: second[1], ...compare(scaled.map(estimateSpread)) };
}
