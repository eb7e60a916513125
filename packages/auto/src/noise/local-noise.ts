import { median, quantile } from "@breakline/core-stats";
import { sampleRows } from "../sample.js";
import type { Signal } from "../signal/signal.js";

/** Differences are capped at this quantile, so that steps do not count. */
const CAP_QUANTILE = 0.9;
/** The mean square of normal values capped there. */
const CAPPED_MEAN_SQUARE = 0.831;

/** The variance of the differences between rows `lag` apart, robustly. */
function variogram({ values, weights }: Signal, lag: number): number {
  const steps = sampleRows(
    values.length - lag,
    (row) => (values[row + lag] - values[row]) * Math.sqrt(weights[row + lag]),
  );
  const count = steps.length;
  const drift = median(steps);
  for (let i = 0; i < count; i++) steps[i] = (steps[i] - drift) ** 2;
  const cap = quantile(steps, CAP_QUANTILE);
  let total = 0;
  for (let i = 0; i < count; i++) total += Math.min(cap, steps[i]);
  return total / (count * CAPPED_MEAN_SQUARE);
}

/** How a signal moves from row to row, which its changes barely affect. */
export interface LocalNoise {
  /** The variance of the difference between neighbours. */
  readonly stepVariance: number;
  /** The coefficient of AR(1) noise; 1 for a random walk, and up to 3 for a smooth curve. */
  readonly persistence: number;
}

export function localNoise(signal: Signal): LocalNoise {
  const stepVariance = variogram(signal, 1);
  const persistence = stepVariance > 0 ? variogram(signal, 2) / stepVariance - 1 : 0;
  return { stepVariance, persistence };
}
