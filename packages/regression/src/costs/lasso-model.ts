import type { JsonObject, Series } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { median } from "@breakline/core-stats";
import { leastSquares, momentsOf, type Moments } from "@breakline/solvers";
import { RangeLasso, residualsOf, supportOf, type SparseModel } from "@breakline/solvers/internal";
import { equalBlocks, PILOT_BLOCKS } from "../design/blocks.js";
import { Design, type Scaled } from "../design/design.js";
import { LEAST_NOISE, singleResponse } from "../design/response.js";
import { lassoPenalties, leastSquaresLasso } from "../sparse/model.js";
import { describeLeastSquares } from "./least-squares-fit.js";

export interface LassoSettings {
  readonly intercept: boolean;
  readonly shrinkage?: number;
  readonly noise?: number;
  readonly pilotBlocks?: number;
}

/** The lasso of Li and Zhang: a segment of m rows has the penalty noise × √(2m ln p). */
export interface LassoModel extends SparseModel {
  readonly design: Design;
  readonly response: Scaled;
  /** In units of the scaled response. */
  readonly noise: number;
  /** The usual number of nonzero coefficients. */
  readonly supportSize: number;
  readonly logCovariates: number;
  readonly estimates: JsonObject;
  readonly describe: (start: number, end: number) => JsonObject;
  readonly release: () => void;
}

export const LASSO_MIN_SIZE = 20;
const SCALING_ROUNDS = 20;

function supportMoments(
  design: Design,
  response: Float64Array,
  support: readonly number[],
  start: number,
  end: number,
): Moments {
  return momentsOf(
    { covariates: support.map((j) => design.covariates[j]), responses: [response] },
    start,
    end,
  );
}

/** The scaled lasso (Sun and Zhang, "Scaled sparse linear regression"), then least squares on its support. */
function pilotFit(
  { design, response, logCovariates }: Pick<LassoModel, "design" | "response" | "logCovariates">,
  ranges: RangeLasso,
  [start, end]: readonly [number, number],
): { noise: number; supportSize: number } {
  const rows = end - start;
  const coefficients = new Float64Array(design.covariates.length);
  const data = { covariates: design.covariates, responses: [response.values] };
  const values = residualsOf(data, 0, coefficients, start, end);
  let noise = Math.sqrt(dot(values, values) / rows);
  for (let round = 0; round < SCALING_ROUNDS; round++) {
    const penalties = lassoPenalties(
      design,
      Math.max(LEAST_NOISE, noise) * Math.sqrt(2 * rows * logCovariates),
    );
    const squares = ranges.fit(start, end, penalties, coefficients);
    // The refit's residuals set the next penalty: the lasso's own stay inflated by its shrinkage.
    const support = supportOf(coefficients);
    if (2 * support.length > rows)
      return { noise: Math.sqrt(squares / rows), supportSize: support.length };
    const refit = leastSquares(supportMoments(design, response.values, support, start, end));
    const next = Math.sqrt(refit.residualSquares[0] / (rows - refit.kept.length));
    const isSettled = Math.abs(next - noise) <= 1e-3 * noise;
    noise = next;
    if (isSettled) break;
  }
  return { noise, supportSize: supportOf(coefficients).length };
}

export function lassoModel(subject: string, series: Series, settings: LassoSettings): LassoModel {
  const { shrinkage = 1, pilotBlocks = PILOT_BLOCKS } = settings;
  const column = singleResponse(subject, series);
  const design = new Design(series, settings);
  const response = design.scaleResponse(column);
  const ranges = new RangeLasso(design.covariates, response.values);
  const logCovariates = Math.log(Math.max(3, design.covariates.length - +design.hasIntercept));
  const blocks = equalBlocks(series.rows, pilotBlocks, Math.ceil(20 * logCovariates));
  const pilots = blocks.map((block) =>
    pilotFit({ design, response, logCovariates }, ranges, block),
  );
  const estimated =
    settings.noise === undefined
      ? median(pilots.map((pilot) => pilot.noise))
      : settings.noise / response.scale;
  const noise = Math.max(LEAST_NOISE, estimated);
  const supportSize = Math.max(1, median(pilots.map((pilot) => pilot.supportSize)));
  const penaltyFor = (rows: number): number =>
    shrinkage * noise * Math.sqrt(2 * rows * logCovariates);
  const model = leastSquaresLasso({ design, response: response.values, ranges, noise, penaltyFor });

  function describe(start: number, end: number): JsonObject {
    const coefficients = new Float64Array(model.size);
    model.fit(start, end, coefficients, true);
    const support = supportOf(coefficients);
    const moments = supportMoments(design, response.values, support, start, end);
    const [refitted] = describeLeastSquares(design, [response], moments, support);
    return { ...design.toUser(coefficients, response), refitted };
  }
  const estimates = { noise: [noise * response.scale * design.weightUnit], supportSize };
  return {
    ...model,
    design,
    response,
    noise,
    supportSize,
    logCovariates,
    estimates,
    describe,
    release: ranges.release,
  };
}
