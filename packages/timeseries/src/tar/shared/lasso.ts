import type { Matrix } from "@breakline/core-linalg";
import { dot, rowOf } from "@breakline/core-linalg/internal";
import { rescale, sum } from "@breakline/core-stats/internal";
import { momentsOf, solveLasso, type Moments, type RegressionData } from "@breakline/solvers";
import { residualsOf, supportOf } from "@breakline/solvers/internal";
import type { MomentTable, SparseModel } from "@breakline/solvers/internal";
import { diagonalOf, logPredictors } from "../../shared/noise.js";
import { relax, squaresOf } from "../../var/shared/sparse/model.js";

export interface LassoSettings {
  /** Whether the last covariate is a column of ones, which is not penalised. */
  readonly intercept: boolean;
  readonly shrinkage: number | "bic";
  readonly relax: boolean;
}

const SEARCH_TOLERANCE = 1e-4;
const PRECISE_TOLERANCE = 1e-7;
const SCALING_ROUNDS = 3;
const LEAST_NOISE = 1e-5;
const BIC_FACTORS = [2, 1.4, 1, 0.7, 0.5, 0.35, 0.25];

/** Beside half the residual squares of a response with unit noise. */
function usualPenalty(rows: number, predictors: number): number {
  return Math.sqrt(2 * rows * Math.log(2 * predictors));
}

/** A lasso for each response, from and into `coefficients`. Returns the residual squares of each. */
export function shrinkAll(
  { gram, cross, squares }: Moments,
  penalties: Float64Array,
  coefficients: Matrix,
  tolerance = SEARCH_TOLERANCE,
): Float64Array {
  return diagonalOf(squares).map((total, i) => {
    const fit = solveLasso(gram, rowOf(cross, i), penalties, rowOf(coefficients, i), tolerance);
    return Math.max(0, total - fit.explained);
  });
}

/** The data with each response in units of its noise under a single regime. */
export function inNoiseUnits(data: RegressionData, intercept: boolean): RegressionData {
  const { rows, gram, cross, squares } = momentsOf(data);
  const predictors = gram.rows - +intercept;
  const penalties = new Float64Array(gram.rows);
  const responses = data.responses.map((values, i) => {
    const coefficients = new Float64Array(gram.rows);
    let noise = 1;
    for (let round = 0; round < SCALING_ROUNDS; round++) {
      penalties.fill(noise * usualPenalty(rows, predictors), 0, predictors);
      const { explained } = solveLasso(gram, rowOf(cross, i), penalties, coefficients);
      const left = Math.max(0, squares.data[i * squares.rows + i] - explained);
      noise = Math.max(LEAST_NOISE, Math.sqrt(left / rows));
    }
    return rescale(values, 0, noise);
  });
  return { covariates: data.covariates, responses };
}

/** Equations 3.7 and 3.8: each response takes the penalty with the least extended BIC, and pays it. */
function costByBic(moments: Moments, predictors: number, best: Matrix): number {
  const { rows } = moments;
  const price = 1.4 * (logPredictors(predictors) + Math.log(Math.max(rows, predictors)));
  const path = { ...best, data: new Float64Array(best.data.length) };
  const penalties = new Float64Array(best.columns);
  const criteria = new Float64Array(best.rows).fill(Infinity);
  const costs = new Float64Array(best.rows);
  for (const factor of BIC_FACTORS) {
    penalties.fill(factor * usualPenalty(rows, predictors), 0, predictors);
    shrinkAll(moments, penalties, path).forEach((squares, i) => {
      const row = rowOf(path, i);
      const used = supportOf(row).length;
      const criterion = rows * Math.log(squares + LEAST_NOISE ** 2) + used * price;
      const isSaturated = 2 * used >= rows && criteria[i] < Infinity;
      if (criterion >= criteria[i] || isSaturated) return;
      criteria[i] = criterion;
      // The paper adds the penalty as it stands beside the mean square, not the sum.
      costs[i] = squares + (2 * dot(penalties, row.map(Math.abs))) / rows;
      rowOf(best, i).set(row);
    });
  }
  return sum(costs);
}

/** Each row's squared residuals over all responses, whose coefficients lie one after another. */
export function squaredErrors(
  data: RegressionData,
  coefficients: Float64Array,
  start: number,
  end: number,
): Float64Array {
  const width = data.covariates.length;
  const losses = new Float64Array(end - start);
  data.responses.forEach((_, i) => {
    const residuals = residualsOf(data, i, coefficients.subarray(i * width), start, end);
    for (let row = 0; row < losses.length; row++) losses[row] += residuals[row] ** 2;
  });
  return losses;
}

/** The loss of a regime, for any range of the rows in the order given. */
export function regimeModel(
  data: RegressionData,
  table: MomentTable,
  settings: LassoSettings,
): SparseModel {
  const shape = { rows: data.responses.length, columns: data.covariates.length };
  const predictors = shape.columns - +settings.intercept;
  const penalties = new Float64Array(shape.columns);
  return {
    rows: data.responses[0].length,
    size: shape.rows * shape.columns,
    fit(start, end, cells, precise) {
      const moments = table.between(start, end);
      const coefficients = { ...shape, data: cells };
      if (settings.shrinkage === "bic") return costByBic(moments, predictors, coefficients);
      penalties.fill(settings.shrinkage * usualPenalty(end - start, predictors), 0, predictors);
      const tolerance = precise ? PRECISE_TOLERANCE : SEARCH_TOLERANCE;
      const squares = shrinkAll(moments, penalties, coefficients, tolerance);
      if (!settings.relax) return sum(squares);
      relax(moments, coefficients);
      const used = supportOf(cells).length;
      return sum(squaresOf(moments, coefficients)) + used * logPredictors(predictors);
    },
    rowLosses: (cells, start, end) => squaredErrors(data, cells, start, end),
  };
}
