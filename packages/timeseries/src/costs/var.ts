import { defineCost } from "@breakline/core";
import { summariseSegment } from "@breakline/core/internal";
import { whiten } from "@breakline/costs/internal";
import { rangeResiduals } from "@breakline/solvers/internal";
import { estimateNoise } from "../shared/noise.js";
import { autoregressionOptions, correlationsOf } from "./autoregression.js";
import { fitAutoregression, prepareAutoregression } from "./autoregression.js";
import { afterLags } from "./combine.js";

/**
 * Σ eᵀΣ⁻¹e over the residuals e of a vector autoregression, with one Σ for the whole series.
 *
 * @example
 * const { series } = simulateVar([[[[0.9]]], [[[-0.9]]]], { rows: 200, changePoints: [120] });
 * optimal(series, { cost: vectorAr({ order: 1 }) }).changePoints; // => [ 117 ]
 */
export const vectorAr = /* @__PURE__ */ defineCost({
  id: "var",
  summary: "Changes in how a few columns depend on one another's past",
  options: autoregressionOptions,
  prepare: (series, options) =>
    prepareAutoregression(series, options, [series.columns], ([model]) => {
      const { covariates } = model.design;
      const { covariance, variances } = estimateNoise(model.design);
      const responses = whiten(model.responses, covariance);
      return {
        ...afterLags(rangeResiduals({ covariates, responses }), model.order),
        parameterCount: responses.length * covariates.length,
        estimates: {
          noise: model.scales.map((scale, i) => scale * Math.sqrt(variances[i])),
          noiseCorrelation: correlationsOf(covariance),
        },
        fit: (start, end) => ({
          ...summariseSegment(series, start, end),
          ...fitAutoregression(model, start, end),
        }),
      };
    }),
});
