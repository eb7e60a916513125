// One step of de-biasing leaves part of the shrinkage of a large coefficient, and a refit leaves none.
import { cholesky, dot, solveCholesky, zeros } from "@breakline/core-linalg/internal";
import { Glm, Newton, supportOf, type GlmFamily } from "@breakline/solvers/internal";

export interface Debiased {
  readonly estimate: number;
  readonly standardError: number;
}

export interface SegmentData {
  readonly covariates: readonly Float64Array[];
  readonly hasIntercept: boolean;
  readonly response: Float64Array;
  readonly loss: GlmFamily;
}

/** With fewer rows for each coefficient, maximum likelihood overshoots or does not exist. */
const ROWS_A_COEFFICIENT = 8;
/** A covariate that keeps less than this share of its information cannot be told from the others. */
const UNIDENTIFIED = 1e-8;
const MOST_LEVERAGE = 0.9;
const DIFFERENCE_STEP = 1e-4;

/** The loss's third derivative. */
function curvatureSlope(loss: GlmFamily, predictor: number, response: number): number {
  const [below, above] = [-DIFFERENCE_STEP, DIFFERENCE_STEP].map((step) => {
    const derivatives = { slope: 0, curvature: 0 };
    loss.loss(predictor + step, response, derivatives);
    return derivatives.curvature;
  });
  return (above - below) / (2 * DIFFERENCE_STEP);
}

/**
 * One coefficient of the fit last given to `glm.loss`, less its first-order bias,
 * with the sandwich error in which each residual is enlarged for its leverage (HC3).
 */
function correctedCoefficient(
  glm: Glm,
  { covariates, response, loss }: SegmentData,
  point: Float64Array,
  position: number,
): Debiased | undefined {
  const information = zeros(glm.size, glm.size);
  glm.information(0, response.length, information);
  const factor = cholesky(information, undefined, UNIDENTIFIED);
  if (!factor) return undefined;
  const [cells, solved] = [new Float64Array(glm.size), new Float64Array(glm.size)];
  let [estimate, variance] = [point[position], 0];
  for (let row = 0; row < response.length; row++) {
    for (let k = 0; k < glm.size; k++) cells[k] = solved[k] = covariates[k][row];
    solveCholesky(factor, solved);
    const predictorVariance = dot(cells, solved);
    const leverage = Math.min(MOST_LEVERAGE, glm.curvatures[row] * predictorVariance);
    const skew = curvatureSlope(loss, glm.predictor[row], response[row]);
    estimate += (solved[position] * predictorVariance * skew) / 2;
    variance += ((solved[position] * glm.slopes[row]) / (1 - leverage)) ** 2;
  }
  return { estimate, standardError: Math.sqrt(variance) };
}

/** Maximum likelihood on the lasso's selection and covariate j. Undefined where the fit is unsound. */
export function refitWith(
  data: SegmentData,
  coefficients: Float64Array,
  j: number,
): Debiased | undefined {
  const { response, loss, hasIntercept } = data;
  const rows = response.length;
  const kept = [...new Set([...(hasIntercept ? [0] : []), ...supportOf(coefficients), j])];
  if (ROWS_A_COEFFICIENT * kept.length > rows) return undefined;
  const covariates = kept.map((k) => data.covariates[k]);
  const point = Float64Array.from(kept, (k) => coefficients[k]);
  const glm = new Glm(covariates, response, loss);
  const { converged } = new Newton(kept.length).minimise(glm.over(0, rows), point);
  // Covariates that separate the response leave no loss, and no finite estimate.
  const isSound = converged && Math.abs(glm.loss(point, 0, rows)) >= 1e-3;
  const refit = isSound
    ? correctedCoefficient(glm, { ...data, covariates }, point, kept.indexOf(j))
    : undefined;
  glm.release();
  return refit;
}
