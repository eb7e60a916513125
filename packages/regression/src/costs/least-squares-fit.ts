import { invertCholesky, rowOf } from "@breakline/core-linalg/internal";
import { leastSquares, type Moments } from "@breakline/solvers";
import type { Design, Scaled, UserCoefficients, UserErrors } from "../design/design.js";

export type LeastSquaresParameters = UserCoefficients & UserErrors & { residualSd?: number };

/** Each response's fit in the user's units. The moments are of the covariates in `support`, or of all. */
export function describeLeastSquares(
  design: Design,
  responses: readonly Omit<Scaled, "values">[],
  moments: Moments,
  support: readonly number[] = [...design.covariates.keys()],
): LeastSquaresParameters[] {
  const { coefficients, residualSquares, kept, factor } = leastSquares(moments);
  const inverse = invertCholesky(factor);
  const freedom = moments.rows - kept.length;
  const estimable = freedom > 0 ? kept.map((position) => support[position]) : [];
  return responses.map((response, i) => {
    const variance = residualSquares[i] / freedom;
    const covariance = { ...inverse, data: inverse.data.map((value) => value * variance) };
    const fitted = new Float64Array(design.covariates.length);
    rowOf(coefficients, i).forEach((value, position) => (fitted[support[position]] = value));
    return {
      ...design.toUser(fitted, response),
      ...design.errorsToUser(estimable, covariance, response),
      residualSd:
        freedom > 0 ? design.weightUnit * response.scale * Math.sqrt(variance) : undefined,
    };
  });
}
