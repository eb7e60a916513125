import { CONTRACT_VERSION, defineDetector, originalRow } from "@breakline/core";
import type { ResolvedOptions, Series } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { gaussianFamily, RangeLasso, supportOf } from "@breakline/solvers/internal";
import { equalBlocks } from "../design/blocks.js";
import { replaceWildValues } from "@breakline/core-stats/internal";
import { Design, scaleColumn } from "../design/design.js";
import { noiseOption } from "../design/options.js";
import { inOrder } from "../design/order.js";
import { LEAST_NOISE, singleResponse } from "../design/response.js";
import { lassoPenalties, leastSquaresLasso } from "../sparse/model.js";
import { detectSparse, type SparseDetails } from "./detect.js";
import type { SparseFamily } from "./family.js";
import { sparseOptions } from "./options.js";
import type { RegressionFit } from "../design/fit.js";

const hdLassoOptions = { ...sparseOptions, noise: noiseOption };

const MOST_PARTS = 4;
const SCALING_ROUNDS = 8;
const SHRINKAGES = 12;

/** A scaled lasso on 1 to 4 equal parts. Changes inflate the estimate, so the least is kept. */
function estimateNoise(design: Design, response: Float64Array): number {
  const rows = response.length;
  const ranges = new RangeLasso(design.covariates, response);
  const logCovariates = Math.log(Math.max(3, design.covariates.length));
  const spread = Math.sqrt(dot(response, response) / rows) || 1;
  let least = Infinity;
  for (let count = 1; count <= MOST_PARTS; count++) {
    const parts = equalBlocks(rows, count, 10).map(([start, end]) => ({
      start,
      end,
      fit: new Float64Array(design.covariates.length),
    }));
    let noise = spread;
    for (let round = 0; round < SCALING_ROUNDS; round++) {
      let [squares, used] = [0, 0];
      for (const { start, end, fit } of parts) {
        squares += ranges.fit(
          start,
          end,
          lassoPenalties(design, noise * Math.sqrt((end - start) * logCovariates)),
          fit,
        );
        used += supportOf(fit).length;
      }
      noise = Math.max(LEAST_NOISE * spread, Math.sqrt(squares / Math.max(rows - used, rows / 2)));
    }
    least = Math.min(least, noise);
  }
  ranges.release();
  return least;
}

function linearFamily(
  series: Series,
  options: ResolvedOptions<typeof hdLassoOptions>,
): SparseFamily {
  const { rows } = series;
  const isPaper = options.preset === "paper";
  const {
    intercept = !isPaper,
    standardise = !isPaper,
    noise: given = isPaper ? 1 : undefined,
  } = options;
  const {
    minSize = isPaper ? Math.max(2, Math.ceil(rows / 4)) : Math.max(10, Math.ceil(rows / 10)),
  } = options;
  const column = singleResponse("hd-lasso", series);
  const design = new Design(series, { intercept, standardise });
  const response = scaleColumn(column, design.hasIntercept, standardise);
  const noise =
    given === undefined
      ? estimateNoise(design, response.values)
      : Math.max(1e-60, given / response.scale);
  const count = Math.max(2, series.columns.length);
  // A segment of m rows has the penalty noise × √(m × strength). The paper's is (λ/2)√(nm), with λ² = ln p / minSize.
  const strength = isPaper
    ? (rows * Math.log(count)) / (4 * minSize)
    : Math.log(Math.max(count, rows));
  return {
    design,
    response,
    loss: gaussianFamily,
    minSize,
    price: () => Math.sqrt(rows * strength) / 2,
    shrinkages: Array.from({ length: SHRINKAGES }, (_, k) => 2 * 32 ** (-k / (SHRINKAGES - 1))),
    estimates: { noise: [noise * response.scale] },
    open(covariates, values) {
      const ranges = new RangeLasso(covariates, values);
      const parts = {
        design: { covariates, hasIntercept: design.hasIntercept },
        response: values,
        ranges,
        noise,
      };
      return {
        withShrinkage: (shrinkage) =>
          leastSquaresLasso({
            ...parts,
            penaltyFor: (length) => shrinkage * noise * Math.sqrt(length * strength),
          }),
        release: ranges.release,
      };
    },
  };
}

/**
 * Changes in a sparse linear regression, which may have more covariates than rows.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * hdLasso({ x, y }, { response: "y" }).changePoints; // => [ 60 ]
 */
export const hdLasso = defineDetector<typeof hdLassoOptions, SparseDetails, RegressionFit>({
  contractVersion: CONTRACT_VERSION,
  id: "hd-lasso",
  summary: "A few changes in a sparse linear regression with up to thousands of covariates",
  citation:
    'Leonardi and Bühlmann, "Computationally efficient change point detection for high-dimensional regression"',
  input: { response: "required", constantColumns: true },
  options: hdLassoOptions,
  run: (series, options, context) =>
    inOrder(series, options.orderBy, context, (sorted, canBreak) =>
      detectSparse(
        "hd-lasso",
        linearFamily(options.preset ? sorted : replaceWildValues(sorted, context), options),
        options,
        {
          canBreak,
          context,
          userRow: (row) => originalRow(series, row),
        },
      ),
    ),
});
