import { normalQuantile } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";
import { logisticFamily, poissonFamily, solveGlmLasso } from "@breakline/solvers/internal";
import type { Glm, SparseModel } from "@breakline/solvers/internal";
import { saturatedPoissonLosses } from "../costs/glm-model.js";
import { lassoPenalties } from "../sparse/model.js";

export interface GlmLassoParts {
  readonly glm: Glm;
  readonly design: { readonly covariates: readonly Float64Array[]; readonly hasIntercept: boolean };
  readonly response: Float64Array;
  readonly dispersion: number;
  /** Beside the summed loss of a segment of this many rows. */
  readonly penaltyFor: (rows: number) => number;
}

/** The error of a loss is about this; a precise fit squares it. */
const SEARCH_TOLERANCE = 1e-3;

/** The linear predictor whose mean is that of the rows, pulled in by half a row so that it is finite. */
function smoothedLevel({ family }: Glm, total: number, rows: number): number {
  const average = (total + 0.5) / (rows + 1);
  if (family === poissonFamily) return Math.log(average);
  return family === logisticFamily ? Math.log(average / (1 - average)) : normalQuantile(average);
}

/** A generalised linear model's lasso. Its loss is the deviance over the dispersion. */
export function glmLasso({
  glm,
  design,
  response,
  dispersion,
  penaltyFor,
}: GlmLassoParts): SparseModel {
  const isPoisson = glm.family === poissonFamily;
  const totals = prefixSums(response);
  const saturated = isPoisson
    ? saturatedPoissonLosses(response)
    : new Float64Array(response.length + 1);
  const penalties = new Float64Array(glm.size);
  const derivatives = { slope: 0.5, curvature: 0.5 };
  return {
    rows: response.length,
    size: glm.size,
    fit(start, end, coefficients, precise) {
      const [rows, total] = [end - start, totals[end] - totals[start]];
      // With one class, or no counts, the best intercept is infinite.
      const isDegenerate = design.hasIntercept && (total === 0 || (!isPoisson && total === rows));
      if (isDegenerate) coefficients.fill(0);
      if (design.hasIntercept && coefficients[0] === 0)
        coefficients[0] = smoothedLevel(glm, total, rows);
      lassoPenalties(design, penaltyFor(rows), penalties);
      const loss = isDegenerate
        ? glm.loss(coefficients, start, end)
        : solveGlmLasso(
            glm,
            start,
            end,
            penalties,
            coefficients,
            precise ? 1e-10 : SEARCH_TOLERANCE * dispersion,
          ).loss;
      return (2 * (loss - saturated[end] + saturated[start])) / dispersion;
    },
    rowLosses(coefficients, start, end) {
      glm.loss(coefficients, start, end);
      return glm.predictor
        .slice(start, end)
        .map(
          (predictor, i) =>
            (2 * glm.family.loss(predictor, response[start + i], derivatives)) / dispersion,
        );
    },
  };
}
