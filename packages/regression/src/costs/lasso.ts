import { interceptOption, shrinkageOption } from "../design/options.js";
import { LASSO_MIN_SIZE, lassoModel } from "./lasso-model.js";
import { defineRegressionCost } from "../design/fit.js";

const MOST_ROWS = 5000;

/**
 * The residual sum of squares at the lasso's solution, over the noise variance.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * optimal({ x, y }, { cost: lasso(), response: "y" }).changePoints; // => [ 60 ]
 */
export const lasso = defineRegressionCost({
  id: "lasso",
  summary: "A change in a linear regression in which few of many covariates matter",
  usesResponse: true,
  weighting: ["weights"],
  options: { intercept: interceptOption, shrinkage: shrinkageOption },
  prepare(series, options) {
    const model = lassoModel("The cost lasso", series, options);
    const coefficients = new Float64Array(model.size);
    return {
      minSize: 1,
      defaultMinSize: LASSO_MIN_SIZE,
      parameterCount: Math.round(model.supportSize),
      splittingNeverRaises: false,
      // Each piece pays again for the shrinkage of its coefficients: about 2 ln p for each, doubled for safety.
      slack: 4 * options.shrinkage ** 2 * model.logCovariates * (model.supportSize + 1),
      rowLimit: {
        subject: "The cost lasso",
        unit: "rows",
        limit: MOST_ROWS,
        instead: "The methods hd-lasso, and segd with `family` lasso, take longer series.",
      },
      estimates: model.estimates,
      warnings: model.design.warnings,
      evaluate: (start, end) => model.fit(start, end, coefficients, true),
      fit: model.describe,
    };
  },
});
