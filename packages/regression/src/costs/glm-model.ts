import type { Column, JsonObject, Series } from "@breakline/core";
import { median } from "@breakline/core-stats";
import { clipOutliers, prefixSums, rescale, sum } from "@breakline/core-stats/internal";
import { gaussianFamily, Glm, huberFamily, logisticFamily } from "@breakline/solvers/internal";
import { Newton, poissonFamily } from "@breakline/solvers/internal";
import { equalBlocks, PILOT_BLOCKS } from "../design/blocks.js";
import { denseDesign, type Design, type Scaled } from "../design/design.js";
import { singleResponse, UNSCALED } from "../design/response.js";
import { noiseCovariance, robustNoise } from "./noise.js";

export interface GlmSettings {
  readonly family: "linear" | "logistic" | "poisson" | "huber";
  readonly intercept: boolean;
  readonly cutoff?: number;
  readonly dispersion?: number | "auto";
  readonly noise?: number;
}

/** A regression that gives every covariate a coefficient, fitted by Newton's method. */
export interface GlmModel {
  readonly design: Design;
  /** A continuous response is in units of its noise. */
  readonly response: Scaled;
  readonly glm: Glm;
  /** Whether coefficients can run off to infinity. */
  readonly canSeparate: boolean;
  /** A safe place to start any fit. */
  readonly origin: Float64Array;
  readonly dispersion: number;
  readonly defaultMinSize: number;
  readonly estimates: JsonObject;
  /** Turns the loss of `[start, end)` into its deviance over the dispersion. */
  readonly toCost: (loss: number, start: number, end: number) => number;
}

/** In widths of the middle 90% of the response. */
const HUBER_REACH = 1000;

function inNoiseUnits(design: Design, column: Column, settings: GlmSettings): Scaled {
  // Huber's fit is the same however far out a value lies, but the scale of the data is not.
  const held =
    settings.family === "huber" ? clipOutliers(column.values, HUBER_REACH) : column.values;
  const { values, centre, scale } = design.scaleResponse({ ...column, values: held });
  const data = { covariates: design.covariates, responses: [values] };
  const estimate = (): number =>
    settings.family === "huber" ? robustNoise(data) : Math.sqrt(noiseCovariance(data).data[0]);
  const noise = settings.noise === undefined ? estimate() : Math.max(1e-9, settings.noise / scale);
  return { values: rescale(values, 0, noise), centre, scale: scale * noise };
}

/** Pearson's statistic over its degrees of freedom, for the fit last given to `glm.loss`. */
export function pearsonDispersion(
  glm: Glm,
  start: number,
  end: number,
  parameters: number,
): number {
  let total = 0;
  for (let row = start; row < end; row++)
    total += glm.slopes[row] ** 2 / Math.max(1e-12, glm.curvatures[row]);
  return total / Math.max(1, end - start - parameters);
}

function pilotDispersion(glm: Glm, origin: Float64Array, leastRows: number): number {
  const newton = new Newton(glm.size);
  const dispersions = equalBlocks(glm.slopes.length, PILOT_BLOCKS, leastRows).map(
    ([start, end]) => {
      const point = origin.slice();
      newton.minimise(glm.over(start, end), point, { ridge: 0.01 });
      glm.loss(point, start, end);
      return pearsonDispersion(glm, start, end, glm.size);
    },
  );
  return Math.max(1, median(dispersions));
}

/** Running sums of the least loss that each count can have. */
export function saturatedPoissonLosses(counts: Float64Array): Float64Array {
  return prefixSums(counts.map((count) => count && count - count * Math.log(count)));
}

export function glmModel(subject: string, series: Series, settings: GlmSettings): GlmModel {
  const { family, cutoff = 1.345 } = settings;
  const column = singleResponse(subject, series, family);
  const design = denseDesign(subject, series, settings.intercept);
  const canSeparate = family === "logistic" || family === "poisson";
  const response = canSeparate
    ? { ...UNSCALED, values: column.values }
    : inNoiseUnits(design, column, settings);
  const families = {
    linear: gaussianFamily,
    logistic: logisticFamily,
    poisson: poissonFamily,
    huber: huberFamily(cutoff),
  };
  const glm = new Glm(design.covariates, response.values, families[family]);
  const origin = new Float64Array(glm.size);
  const defaultMinSize = Math.max(20, 5 * glm.size);
  const shared = { design, response, glm, canSeparate, origin, defaultMinSize };
  if (family !== "poisson") {
    const estimates = canSeparate ? {} : { noise: [response.scale * design.weightUnit] };
    return { ...shared, dispersion: 1, estimates, toCost: (loss) => 2 * loss };
  }

  if (design.hasIntercept) origin[0] = Math.log((sum(column.values) + 0.5) / series.rows);
  const { dispersion: given = 1 } = settings;
  const dispersion = given === "auto" ? pilotDispersion(glm, origin, defaultMinSize) : given;
  const saturated = saturatedPoissonLosses(column.values);
  const toCost = (loss: number, start: number, end: number): number =>
    (2 * (loss - saturated[end] + saturated[start])) / dispersion;
  return { ...shared, dispersion, estimates: { dispersion }, toCost };
}
