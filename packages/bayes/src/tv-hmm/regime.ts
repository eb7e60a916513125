import { invalidInput } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { cholesky, dot, invertCholesky, logDeterminant } from "@breakline/core-linalg/internal";
import { multiplyVector, solveCholesky, zeros } from "@breakline/core-linalg/internal";
import { digamma, logGamma } from "@breakline/core-stats/internal";
import type { Moments } from "./moments.js";

/** The mean is N(0, I / meanPrecision), and the precision Wishart(degrees, I / scatter). */
export interface RegimePrior {
  readonly meanPrecision: number;
  readonly degrees: number;
  readonly scatter: number;
}

/** The variational posterior of one regime: a normal for its mean, a Wishart for its precision. */
export interface Regime {
  readonly mean: Float64Array;
  /** The expected precision. */
  readonly precision: Matrix;
  /** The expected log density of a row at the mean. */
  readonly peak: number;
  /** The divergence of both factors from their priors. */
  readonly divergence: number;
}

export function factorOrRefuse(matrix: Matrix, out?: Matrix): Matrix {
  const factor = cholesky(matrix, out);
  if (factor) return factor;
  throw invalidInput(
    "A regime's covariance is lost in rounding, as the values lie too far from zero for their spread. Use the default `preset`, or set `transform` to diff.",
  );
}

function trace({ rows, data }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < rows; i++) sum += data[i * (rows + 1)];
  return sum;
}

interface MeanPosterior {
  readonly mean: Float64Array;
  readonly covariance: Matrix;
  /** The log determinant of its precision. */
  readonly logPrecision: number;
}

function fitMean(moments: Moments, precision: Matrix, prior: RegimePrior): MeanPosterior {
  const size = precision.rows;
  const data = precision.data.map((entry) => moments[0] * entry);
  for (let i = 0; i < size; i++) data[i * (size + 1)] += prior.meanPrecision;
  const factor = factorOrRefuse({ ...precision, data });
  const mean = solveCholesky(factor, multiplyVector(precision, moments.subarray(1, 1 + size)));
  return { mean, covariance: invertCholesky(factor), logPrecision: logDeterminant(factor) };
}

/** The Cholesky factor of the inverse of the Wishart's scale matrix. */
function fitScatter(
  moments: Moments,
  { mean, covariance }: MeanPosterior,
  prior: RegimePrior,
): Matrix {
  const size = mean.length;
  const scatter = zeros(size, size);
  for (let i = 0, at = 1 + size; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const crossed = moments[1 + i] * mean[j] + mean[i] * moments[1 + j];
      const ofMean = moments[0] * (mean[i] * mean[j] + covariance.data[i * size + j]);
      scatter.data[i * size + j] = moments[at++] - crossed + ofMean + (i === j ? prior.scatter : 0);
    }
  }
  return factorOrRefuse(scatter);
}

function fitOnce(moments: Moments, oldPrecision: Matrix, prior: RegimePrior): Regime {
  const size = oldPrecision.rows;
  const posterior = fitMean(moments, oldPrecision, prior);
  const { mean, covariance } = posterior;
  const factor = fitScatter(moments, posterior, prior);
  const degrees = prior.degrees + moments[0];
  const scale = invertCholesky(factor);
  const precision = { ...scale, data: scale.data.map((entry) => degrees * entry) };
  const logScale = -logDeterminant(factor);

  let [digammas, logGammaRatio] = [0, 0];
  for (let d = 0; d < size; d++) {
    digammas += digamma((degrees - d) / 2);
    logGammaRatio += logGamma((prior.degrees - d) / 2) - logGamma((degrees - d) / 2);
  }
  const meanDivergence =
    prior.meanPrecision * (trace(covariance) + dot(mean, mean)) -
    size * (1 + Math.log(prior.meanPrecision)) +
    posterior.logPrecision;
  const precisionDivergence =
    moments[0] * digammas -
    prior.degrees * (logScale + size * Math.log(prior.scatter)) +
    degrees * (prior.scatter * trace(scale) - size) +
    2 * logGammaRatio;
  const peak =
    digammas + logScale - size * Math.log(Math.PI) - dot(precision.data, covariance.data);
  return {
    mean,
    precision,
    peak: peak / 2,
    divergence: (meanDivergence + precisionDivergence) / 2,
  };
}

/** Two rounds of coordinate ascent, from the precision that the regime had before. */
export function fitRegime(moments: Moments, precision: Matrix, prior: RegimePrior): Regime {
  return fitOnce(moments, fitOnce(moments, precision, prior).precision, prior);
}

/** Running sums of the expected log density of the rows `[start, end)`, beginning with 0. */
export function scoreTotals(
  { data, columns }: Matrix,
  { mean, precision, peak }: Regime,
  start: number,
  end: number,
): Float64Array {
  const totals = new Float64Array(end - start + 1);
  const deviations = new Float64Array(columns);
  const entries = precision.data;
  for (let row = start; row < end; row++) {
    let halfForm = 0;
    for (let i = 0; i < columns; i++) {
      const deviation = (deviations[i] = data[row * columns + i] - mean[i]);
      let product = 0.5 * entries[i * columns + i] * deviation;
      for (let j = 0; j < i; j++) product += entries[i * columns + j] * deviations[j];
      halfForm += product * deviation;
    }
    totals[row - start + 1] = totals[row - start] + peak - halfForm;
  }
  return totals;
}
