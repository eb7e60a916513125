import type { Matrix } from "@breakline/core-linalg";
import { logDeterminant, solveLowerTransposed, zeros } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import type { Decomposition } from "../shared/decompose.js";
import { drawPrecision } from "../shared/draw-precision.js";
import { LOG_TWO_PI, logConstant, type Wishart } from "../shared/g-wishart.js";
import { definiteFactor } from "../shared/factors.js";

/** The precision is G-Wishart, and the mean is normal about `mean` with `meanWeight` times it. */
export interface NormalWishart extends Wishart {
  readonly mean: Float64Array;
  readonly meanWeight: number;
}

/** The sums of products of rows that end in a 1, so the last row has the sums and then the count. */
export type Moments = Float64Array;

export function countOf(moments: Moments): number {
  return moments[moments.length - 1];
}

/** The posterior after the rows behind `moments`. `scale` is overwritten. */
export function updateLaw(
  prior: NormalWishart,
  moments: Moments,
  scale = zeros(prior.mean.length, prior.mean.length),
): NormalWishart {
  const width = prior.mean.length;
  const meanWeight = prior.meanWeight + countOf(moments);
  const mean = new Float64Array(width);
  for (let i = 0; i < width; i++) {
    const pull = prior.meanWeight * prior.mean[i];
    mean[i] = (pull + moments[width * (width + 1) + i]) / meanWeight;
    for (let j = 0; j <= i; j++) {
      const scatter =
        moments[i * (width + 1) + j] + pull * prior.mean[j] - meanWeight * mean[i] * mean[j];
      scale.data[i * width + j] = scale.data[j * width + i] =
        prior.scale.data[i * width + j] + scatter;
    }
  }
  return { degrees: prior.degrees + countOf(moments), scale, mean, meanWeight };
}

/** The log likelihood of some rows under one graph, with the mean and precision integrated out. */
export function scorerOf(prior: NormalWishart, parts: Decomposition): (moments: Moments) => number {
  const width = prior.mean.length;
  const scale = zeros(width, width);
  const priorConstant = logConstant(parts, prior);
  return (moments) => {
    if (countOf(moments) === 0) return 0;
    const law = updateLaw(prior, moments, scale);
    const volume = Math.log(prior.meanWeight / law.meanWeight) - countOf(moments) * LOG_TWO_PI;
    return logConstant(parts, law) - priorConstant + (width / 2) * volume;
  };
}

export class Gaussian {
  readonly mean: Float64Array;
  readonly precision: Matrix;
  /** The Cholesky factor of the precision. */
  readonly factor: Matrix;
  /** For each latent, those that it depends on. */
  readonly neighbours: number[][];
  readonly conditionalSds: Float64Array;
  private readonly logPeak: number;

  constructor(mean: Float64Array, precision: Matrix, factor = definiteFactor(precision)) {
    const width = mean.length;
    this.mean = mean;
    this.precision = precision;
    this.factor = factor;
    this.neighbours = Array.from(mean, (_, j) => {
      const found: number[] = [];
      for (let k = 0; k < width; k++)
        if (k !== j && precision.data[j * width + k] !== 0) found.push(k);
      return found;
    });
    this.conditionalSds = mean.map((_, j) => 1 / Math.sqrt(precision.data[j * width + j]));
    this.logPeak = 0.5 * (logDeterminant(factor) - width * LOG_TWO_PI);
  }

  /** Of latent j, given the others of the row that starts at `values[at]`. */
  conditionalMean(values: Float64Array, at: number, j: number): number {
    const { mean, precision } = this;
    const around = this.neighbours[j];
    const row = j * mean.length;
    let pull = 0;
    for (let n = 0; n < around.length; n++)
      pull += precision.data[row + around[n]] * (values[at + around[n]] - mean[around[n]]);
    return mean[j] - pull / precision.data[row + j];
  }

  logDensity(values: Float64Array, at: number): number {
    const { mean, precision } = this;
    let form = 0;
    for (let j = 0; j < mean.length; j++) {
      const surprise = values[at + j] - this.conditionalMean(values, at, j);
      form += (values[at + j] - mean[j]) * surprise * precision.data[j * mean.length + j];
    }
    return this.logPeak - form / 2;
  }
}

export function drawGaussian(law: NormalWishart, parts: Decomposition, random: Random): Gaussian {
  const precision = drawPrecision(parts, law, random);
  const factor = definiteFactor(precision);
  const noise = solveLowerTransposed(factor, random.normals(law.mean.length));
  const mean = law.mean.map((centre, j) => centre + noise[j] / Math.sqrt(law.meanWeight));
  return new Gaussian(mean, precision, factor);
}
