// Generalised least squares, averaged over noise models by their restricted likelihood, so that
// tests allow for not knowing the autocorrelation.
import type { Matrix } from "@breakline/core-linalg";
import { cholesky, dot, logDeterminant, solveCholesky } from "@breakline/core-linalg/internal";
import { zeros } from "@breakline/core-linalg/internal";
import { studentTail } from "@breakline/core-stats";
import { fisherTail, sum, type Drift } from "@breakline/core-stats/internal";
import { whitener } from "./noise.js";

/** The -2 log prior of a noise with two parts, beside that of a plain autoregression. */
const TWO_PART_PRICE = 6;
/** A random walk is far likelier than any one coefficient short of it. */
const WALK_PRICE = -3;
/** The share of the sum of squares that rounding alone could leave. */
const RESOLUTION = 1e-13;
const RIDGE = 1e-12;

/** The products of the regressors and, last, the values, once a noise model is filtered out. */
export interface Filtered {
  readonly noise: Drift;
  readonly rows: number;
  readonly products: Matrix;
  readonly logDeterminant: number;
}

export interface Fit {
  readonly filtered: Filtered;
  /** The regressors used, by their place among all. */
  readonly used: readonly number[];
  readonly coefficients: Float64Array;
  readonly factor: Matrix;
  readonly error: number;
  /** The -2 log-likelihood, and the restricted one, each with the noise's price. */
  readonly plainDeviance: number;
  readonly deviance: number;
}

export function productsOf(vectors: readonly Float64Array[]): Matrix {
  const products = zeros(vectors.length, vectors.length);
  vectors.forEach((vector, i) => {
    for (let j = 0; j <= i; j++) {
      products.data[i * vectors.length + j] = products.data[j * vectors.length + i] = dot(
        vector,
        vectors[j],
      );
    }
  });
  return products;
}

/** The rows from `split` on are multiplied by `laterScale`, where their noise is of another size. */
export function filter(
  vectors: readonly Float64Array[],
  noise: Drift,
  split: number,
  laterScale: number,
): Filtered {
  const rows = vectors[0].length;
  const filtering = whitener(noise, rows);
  const whitened = vectors.map(filtering.whiten);
  for (const values of whitened) for (let row = split; row < rows; row++) values[row] *= laterScale;
  return { noise, rows, products: productsOf(whitened), logDeterminant: filtering.logDeterminant };
}

function priceOf({ coefficient, share }: Drift, rows: number): number {
  if (share < 1) return TWO_PART_PRICE;
  return rows * (1 - coefficient) < 1 ? WALK_PRICE : 0;
}

export function fit(filtered: Filtered, used: readonly number[]): Fit {
  const { rows, products, noise } = filtered;
  const at = (i: number, j: number): number => products.data[i * products.rows + j];
  const last = products.rows - 1;
  const factor = zeros(used.length, used.length);
  factor.data.set(used.flatMap((i) => used.map((j) => at(i, j) * (i === j ? 1 + RIDGE : 1))));
  cholesky(factor, factor);
  const cross = Float64Array.from(used, (i) => at(i, last));
  const coefficients = solveCholesky(factor, cross.slice());
  const error =
    Math.max(0, at(last, last) - dot(coefficients, cross)) + RESOLUTION * (at(last, last) + rows);
  const shared = filtered.logDeterminant + priceOf(noise, rows);
  return {
    filtered,
    used,
    coefficients,
    factor,
    error,
    plainDeviance: shared + rows * Math.log(error),
    deviance: shared + (rows - used.length) * Math.log(error) + logDeterminant(factor),
  };
}

export interface Estimate {
  readonly value: number;
  /** In standard errors. */
  readonly statistic: number;
  readonly pValue: number;
  /** At 95%. */
  readonly interval: () => [low: number, high: number];
}

/** One set of regressors under each plausible noise. */
export class AveragedFit {
  readonly best: Fit;
  private readonly fits: readonly Fit[];
  private readonly weights: readonly number[];
  private readonly degrees: number;

  /** `mostDegrees` caps the degrees of freedom, where one side's noise matters most. */
  constructor(noises: readonly Filtered[], used: readonly number[], mostDegrees: number) {
    this.fits = noises.map((each) => fit(each, used)).sort((a, b) => a.deviance - b.deviance);
    this.best = this.fits[0];
    const odds = this.fits.map(({ deviance }) => Math.exp((this.best.deviance - deviance) / 2));
    this.weights = odds.map((each) => each / sum(odds));
    this.degrees = Math.max(1, Math.min(mostDegrees, noises[0].rows - used.length));
  }

  /** A sum of coefficients, each times `factorOf` its regressor. */
  estimate(factorOf: (regressor: number) => number): Estimate {
    const factors = Float64Array.from(this.best.used, factorOf);
    const values = this.fits.map(({ coefficients }) => dot(factors, coefficients));
    const errors = this.fits.map((each) =>
      Math.sqrt(dot(factors, solveCholesky(each.factor, factors.slice())) * this.variance(each)),
    );
    const value = this.average((i) => values[i]);
    const spread = Math.sqrt(this.average((i) => errors[i] ** 2 + (values[i] - value) ** 2));
    const beyond = (limit: number, side: number): number =>
      this.average((i) => studentTail((side * (limit - values[i])) / errors[i], this.degrees));
    function end(side: number): number {
      let [near, far] = [0, 20 * spread];
      for (let step = 0; step < 40; step++) {
        const middle = (near + far) / 2;
        if (beyond(value + side * middle, side) > 0.025) near = middle;
        else far = middle;
      }
      return value + side * far;
    }
    if (!(spread > 0)) return { value, statistic: 0, pValue: 1, interval: () => [value, value] };
    const pValue = Math.min(1, 2 * beyond(0, value > 0 ? -1 : 1));
    return { value, statistic: value / spread, pValue, interval: () => [end(-1), end(1)] };
  }

  /** The F test that all but the `kept` regressors have coefficients of 0. */
  testAgainst(kept: readonly number[]): { statistic: number; pValue: number } {
    const count = this.best.used.length - kept.length;
    const statistics = this.fits.map(
      (each) =>
        Math.max(0, fit(each.filtered, kept).error - each.error) / count / this.variance(each),
    );
    const pValue = this.average((i) => fisherTail(statistics[i], count, this.degrees));
    return { statistic: this.average((i) => statistics[i]), pValue };
  }

  private variance({ error, filtered, used }: Fit): number {
    return error / Math.max(1, filtered.rows - used.length);
  }

  private average(valueOf: (fit: number) => number): number {
    return this.weights.reduce((total, weight, i) => total + weight * valueOf(i), 0);
  }
}
