import { invalidInput, type Column } from "@breakline/core";
import { whiten } from "@breakline/costs/internal";
import { momentsOf } from "@breakline/solvers";
import { rangeResiduals } from "@breakline/solvers/internal";
import { denseDesign } from "../design/design.js";
import { interceptOption } from "../design/options.js";
import { responsesOf } from "../design/response.js";
import { describeLeastSquares } from "./least-squares-fit.js";
import { noiseCovariance } from "./noise.js";
import { defineRegressionCost } from "../design/fit.js";

const SQUARABLE = 1e120;

/** Centred, but in its own units, so that the cost is the residual sum of squares that users know. */
function inOwnUnits(values: Float64Array, scale: number, { name }: Column): Float64Array {
  if (scale < SQUARABLE && scale > 1 / SQUARABLE) return values.map((value) => value * scale);
  const message = `The cost linear sums squares of ${JSON.stringify(name)}, which are too large or small to hold. Rescale it, or use the method segd.`;
  throw invalidInput(message, { column: name });
}

/**
 * The residual sum of squares, each times its weight. Several responses are first whitened by their
 * noise covariance.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * optimal({ x, y }, { cost: linear(), response: "y" }).changePoints; // => [ 60 ]
 */
export const linear = defineRegressionCost({
  id: "linear",
  summary: "A change in the coefficients of a linear regression",
  usesResponse: true,
  weighting: ["weights"],
  options: { intercept: interceptOption },
  prepare(series, { intercept }) {
    const columns = responsesOf("The cost linear", series);
    const design = denseDesign("The cost linear", series, intercept);
    const { covariates } = design;
    const scaled = columns.map((column) => design.scaleResponse(column));
    const data = { covariates, responses: scaled.map(({ values }) => values) };
    const covariance = noiseCovariance(data);
    const noise = scaled.map(
      ({ scale }, i) =>
        design.weightUnit * scale * Math.sqrt(covariance.data[i * scaled.length + i]),
    );
    const isSingle = scaled.length === 1;
    const responses = isSingle
      ? [inOwnUnits(scaled[0].values, design.weightUnit * scaled[0].scale, columns[0])]
      : whiten(data.responses, covariance);
    return {
      ...rangeResiduals({ covariates, responses }),
      minSize: 1,
      defaultMinSize: covariates.length + 2,
      parameterCount: covariates.length * responses.length,
      splittingNeverRaises: true,
      penaltyScale: isSingle ? noise[0] ** 2 : 1,
      estimates: { noise },
      warnings: design.warnings,
      fit(start, end) {
        const fits = describeLeastSquares(design, scaled, momentsOf(data, start, end));
        return isSingle
          ? fits[0]
          : { responses: fits.map((fit, i) => ({ name: columns[i].name, ...fit })) };
      },
    };
  },
});
