import type { Matrix } from "@breakline/core-linalg";
import { identity, invertCholesky, zeros } from "@breakline/core-linalg/internal";
import { momentsOf } from "@breakline/solvers";
import { factorGram, Glm, Newton } from "@breakline/solvers/internal";
import type { UserCoefficients, UserErrors } from "../design/design.js";
import type { GlmModel } from "./glm-model.js";

export interface GlmFit {
  /** On the scale of the design. */
  readonly point: Float64Array;
  readonly parameters: UserCoefficients & UserErrors & { separated?: boolean };
}

/** A variance this many times that under unit weights means that the information has vanished. */
const SEPARATED_RATIO = 1e7;
const SEPARATED_RIDGE = 0.01;

export const SEPARATION_ADVICE =
  "so the likelihood has no maximum. The coefficients given are held finite by a small ridge, and have no standard errors.";

/** Huber's covariance: the mean squared slope over the squared share of inliers, times (XᵀX)⁻¹. */
function huberCovariance({ slopes, curvatures, size }: Glm, inverseGram: Matrix): Matrix {
  const inliers = curvatures.filter((curvature) => curvature === 1).length / slopes.length;
  const variance =
    slopes.reduce((total, slope) => total + slope * slope, 0) / (slopes.length - size);
  return {
    ...inverseGram,
    data: inverseGram.data.map((value) => (value * variance) / inliers ** 2),
  };
}

/** Undefined where the information is singular, or as good as. */
function likelihoodCovariance(
  glm: Glm,
  inverseGram: Matrix,
  dispersion: number,
): Matrix | undefined {
  const information = zeros(glm.size, glm.size);
  glm.information(0, glm.slopes.length, information);
  const { kept, factor } = factorGram(information);
  if (kept.length < glm.size) return undefined;
  const inverse = invertCholesky(factor);
  const diagonal = kept.map((j) => j * glm.size + j);
  if (diagonal.some((cell) => inverse.data[cell] > SEPARATED_RATIO * inverseGram.data[cell]))
    return undefined;
  return { ...inverse, data: inverse.data.map((value) => value * dispersion) };
}

/** The exact fit of a segment, on the covariates that are independent within it. */
export function fitGlmSegment(model: GlmModel, start: number, end: number): GlmFit {
  const { design, response } = model;
  const { gram } = momentsOf(
    { covariates: design.covariates, responses: [response.values] },
    start,
    end,
  );
  const { kept, factor } = factorGram(gram);
  const covariates = kept.map((j) => design.covariates[j].subarray(start, end));
  const glm = new Glm(covariates, response.values.subarray(start, end), model.glm.family);
  function fit(ridge: number): Float64Array {
    const fitted = Float64Array.from(kept, (j) => model.origin[j]);
    new Newton(kept.length).minimise(glm.over(0, end - start), fitted, { ridge, tolerance: 1e-12 });
    glm.loss(fitted, 0, end - start);
    return fitted;
  }

  let fitted = fit(0);
  const inverseGram = invertCholesky(factor);
  const covariance =
    glm.family.name === "huber"
      ? huberCovariance(glm, inverseGram)
      : likelihoodCovariance(glm, inverseGram, model.dispersion);
  const separated = model.canSeparate && !covariance;
  if (separated) fitted = fit(SEPARATED_RIDGE);
  glm.release();
  const point = new Float64Array(design.covariates.length);
  kept.forEach((j, position) => (point[j] = fitted[position]));
  const errors = design.errorsToUser(covariance ? kept : [], covariance ?? identity(0), response);
  return {
    point,
    parameters: { ...design.toUser(point, response), ...errors, separated: separated || undefined },
  };
}
