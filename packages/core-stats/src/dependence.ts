import { mean } from "./moments.js";

export interface SerialDependence {
  /** How many times the variance of the mean exceeds that of independent values; at least 1. */
  readonly inflation: number;
  /** The degrees of freedom with which that variance is known. */
  readonly degrees: number;
}

/** At lags 0 to `lags`, with divisor n. */
export function autocovariances(values: Float64Array, lags: number): number[] {
  const centre = mean(values);
  return Array.from({ length: lags + 1 }, (_, lag) => {
    let products = 0;
    for (let i = lag; i < values.length; i++) {
      products += (values[i] - centre) * (values[i - lag] - centre);
    }
    return products / values.length;
  });
}

/** The autoregression of order 1 or more that the BIC prefers, by Levinson's recursion. */
export function autoregression(
  covariances: readonly number[],
  count: number,
): { coefficients: number[]; partials: number[] } {
  const partials: number[] = [];
  let coefficients: number[] = [];
  let [innovation, criterion] = [covariances[0], 0];
  let best = { coefficients, criterion: Infinity };
  for (let order = 1; order < covariances.length && innovation > 0; order++) {
    const explained = coefficients.reduce((sum, a, k) => sum + a * covariances[order - 1 - k], 0);
    const partial = (covariances[order] - explained) / innovation;
    coefficients = [...coefficients.map((a, k, all) => a - partial * all[order - 2 - k]), partial];
    innovation *= 1 - partial ** 2;
    partials.push(partial);
    criterion += count * Math.log(1 - partial ** 2) + Math.log(count);
    if (criterion < best.criterion) best = { coefficients, criterion };
  }
  return { coefficients: best.coefficients, partials: partials.slice(0, best.coefficients.length) };
}

/**
 * What dependence between neighbouring values does to their mean, from an autoregression of order 1
 * to `mostLags`. The values must be of moderate size.
 */
export function serialDependence(values: Float64Array, mostLags = 8): SerialDependence {
  const count = values.length;
  const lags = Math.min(mostLags, Math.floor(count / 5));
  let inflation = 1;
  // Satterthwaite's rule: the log of the estimate has a variance of 2 / degrees.
  let uncertainty = 1;
  autoregression(autocovariances(values, lags), count).partials.forEach((estimate, lag) => {
    // The first is too low by about (1 + 4ρ) / n.
    const partial = lag === 0 ? estimate + (1 + 4 * estimate) / count : estimate;
    const bounded = Math.max(-1 + 1 / count, Math.min(1 - 1 / count, partial));
    inflation *= (1 + bounded) / (1 - bounded);
    uncertainty += 2 / (1 - bounded ** 2);
  });
  return {
    inflation: Math.max(1, Math.min(inflation, count)),
    degrees: Math.max(1, (count - 1) / Math.max(uncertainty, 1 + 2 * inflation)),
  };
}
