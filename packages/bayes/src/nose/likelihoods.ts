import type { Random } from "@breakline/core-stats";
import { acceptMove } from "@breakline/core-stats/internal";

/** A step function: segment i is the cells `[edges[i], edges[i + 1])`, at `levels[i]`. */
export interface Steps {
  readonly edges: number[];
  readonly levels: number[];
}

/** Every list holds running sums over the cells, so that any segment costs O(1). */
export type Sums =
  | ({ readonly kind: "linear" } & LinearSums)
  | { readonly kind: "poisson"; readonly count: Float64Array; readonly y: Float64Array }
  | ({ readonly kind: "scale" } & ScaleSums);

interface LinearSums {
  readonly x: Float64Array;
  readonly xx: Float64Array;
  readonly xy: Float64Array;
  /** Totals over all the rows. */
  readonly count: number;
  readonly y: number;
  readonly yy: number;
  /** The rate of the gamma prior of the noise's precision, whose shape is 1. */
  readonly noiseRate: number;
  /** Where there is an intercept: the mean of x, and its sum of squared deviations. */
  readonly covariate?: { readonly mean: number; readonly scatter: number };
}

interface ScaleSums {
  readonly count: Float64Array;
  readonly y: Float64Array;
  readonly yy: Float64Array;
  readonly leastVariance: number;
}

/** The parameters that all segments share. */
export interface Nuisance {
  precision: number;
  intercept: number;
}

/** A bell curve near the posterior of one segment's level, from which proposals are drawn. */
export interface Approximation {
  centre: number;
  precision: number;
}

export interface Likelihood {
  /** Whether it is skewed, so that proposals need heavier tails than a normal's. */
  readonly isSkewed: boolean;
  approximate(start: number, end: number, out: Approximation): void;
  /** Up to terms that are the same for every segmentation. */
  logLikelihood(start: number, end: number, level: number): number;
  /** May shift all the levels by one amount. `logFirstPrior` is the prior of the first level. */
  redrawNuisance(steps: Steps, logFirstPrior: (level: number) => number, random: Random): void;
}

/** Intercepts and means are N(0, 100²). */
const INTERCEPT_PRECISION = 1e-4;
/** Keeps a proposal proper where the covariate is zero throughout a segment. */
const LEAST_PRECISION = 0.01;

function linearLikelihood(sums: LinearSums, nuisance: Nuisance): Likelihood {
  const { x, xx, xy, count, covariate } = sums;
  const product = (start: number, end: number): number =>
    xy[end] - xy[start] - nuisance.intercept * (x[end] - x[start]);

  /** Σr, Σxr and Σr² of r = y − θ(t)·x. */
  function residualSums({ edges, levels }: Steps): [number, number, number] {
    let [plain, crossed, squares] = [sums.y, 0, sums.yy];
    for (let i = 0; i < levels.length; i++) {
      const [start, end] = [edges[i], edges[i + 1]];
      const explained = levels[i] * (xx[end] - xx[start]);
      plain -= levels[i] * (x[end] - x[start]);
      crossed += xy[end] - xy[start] - explained;
      squares -= levels[i] * (2 * (xy[end] - xy[start]) - explained);
    }
    return [plain, crossed, squares];
  }

  return {
    isSkewed: false,
    approximate(start, end, out) {
      out.precision = nuisance.precision * (xx[end] - xx[start]) + LEAST_PRECISION;
      out.centre = (nuisance.precision * product(start, end)) / out.precision;
    },
    logLikelihood: (start, end, level) =>
      nuisance.precision * level * (product(start, end) - 0.5 * level * (xx[end] - xx[start])),
    redrawNuisance(steps, logFirstPrior, random) {
      const [plain, crossed, squares] = residualSums(steps);
      const { intercept } = nuisance;
      const misfit = Math.max(0, squares - intercept * (2 * plain - count * intercept));
      const precision = random.gamma(1 + count / 2) / (sums.noiseRate + misfit / 2);
      nuisance.precision = precision;
      if (!covariate) return;

      // Where x is far from zero, the intercept and the levels can only move together.
      const { mean, scatter } = covariate;
      const noise = random.normal() * Math.sqrt(scatter / precision);
      const shift = scatter > 0 ? (crossed - mean * plain + noise) / scatter : 0;
      const proposed =
        plain / count - shift * mean + random.normal() / Math.sqrt(precision * count);
      const levelPrior = logFirstPrior(steps.levels[0] + shift) - logFirstPrior(steps.levels[0]);
      const interceptPrior = 0.5 * INTERCEPT_PRECISION * (intercept ** 2 - proposed ** 2);
      if (!acceptMove(levelPrior + interceptPrior, random)) return;
      nuisance.intercept = proposed;
      for (let i = 0; i < steps.levels.length; i++) steps.levels[i] += shift;
    },
  };
}

/** The level is the log of the rate. */
function poissonLikelihood(count: Float64Array, y: Float64Array): Likelihood {
  return {
    isSkewed: true,
    approximate(start, end, out) {
      out.precision = y[end] - y[start] + 0.5;
      out.centre = Math.log(out.precision / (count[end] - count[start]));
    },
    logLikelihood: (start, end, level) =>
      level * (y[end] - y[start]) - (count[end] - count[start]) * Math.exp(level),
    redrawNuisance() {},
  };
}

/** The level is the log of the sd, and the intercept is the common mean. */
function scaleLikelihood(
  { count, y, yy, leastVariance }: ScaleSums,
  nuisance: Nuisance,
): Likelihood {
  function scatter(start: number, end: number): number {
    const { intercept } = nuisance;
    const size = count[end] - count[start];
    const squares = yy[end] - yy[start] - intercept * (2 * (y[end] - y[start]) - size * intercept);
    return Math.max(0, squares) + size * leastVariance;
  }
  return {
    isSkewed: true,
    approximate(start, end, out) {
      const size = count[end] - count[start];
      out.centre = 0.5 * Math.log(scatter(start, end) / size);
      out.precision = 2 * size;
    },
    logLikelihood: (start, end, level) =>
      -(count[end] - count[start]) * level - 0.5 * Math.exp(-2 * level) * scatter(start, end),
    redrawNuisance({ edges, levels }, _, random) {
      let precision = INTERCEPT_PRECISION;
      let weighted = 0;
      levels.forEach((level, i) => {
        const weight = Math.exp(-2 * level);
        precision += weight * (count[edges[i + 1]] - count[edges[i]]);
        weighted += weight * (y[edges[i + 1]] - y[edges[i]]);
      });
      nuisance.intercept = weighted / precision + random.normal() / Math.sqrt(precision);
    },
  };
}

/** The likelihood reads and updates `nuisance` in place. */
export function createLikelihood(sums: Sums, nuisance: Nuisance): Likelihood {
  if (sums.kind === "linear") return linearLikelihood(sums, nuisance);
  if (sums.kind === "scale") return scaleLikelihood(sums, nuisance);
  return poissonLikelihood(sums.count, sums.y);
}
