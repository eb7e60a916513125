import { cholesky, solveCholesky, zeros } from "@breakline/core-linalg/internal";
import type { Layout } from "./layout.js";

/** What is taken out of the rows before their variance is modelled. */
export interface MeanModel {
  /** Each cell's sum of squared residuals. */
  squares: Float64Array;
  /** What the fit costs in the evidence bound. */
  penalty: number;
  coefficients?: Float64Array;
  trend?: Float64Array;
  readonly refit?: {
    /** The number of sweeps from one refit to the next. */
    readonly interval: number;
    /** Given each cell's precision. Returns whether the objective is the same as before. */
    run(precisions: Float64Array): boolean;
  };
}

/** The rows as they are. NaN marks a row to leave out. */
export function fixedMean(values: Float64Array, layout: Layout): MeanModel {
  return { squares: layout.sumSquares(values), penalty: 0 };
}

/** Keeps the normal equations solvable where lags are collinear, as a share of their diagonal. */
const RIDGE = 1e-10;

/** Weighted least squares of each row on its lags, and a constant. The intercept comes last. */
function regressOnLags(
  values: Float64Array,
  weights: Float64Array,
  order: number,
  hasIntercept: boolean,
): { coefficients: Float64Array; residuals: Float64Array } {
  const size = order + (hasIntercept ? 1 : 0);
  const gram = zeros(size, size);
  const coefficients = new Float64Array(size);
  const lags = new Float64Array(size).fill(1);
  for (let row = order; row < values.length; row++) {
    if (weights[row] === 0) continue;
    for (let i = 0; i < size; i++) {
      if (i < order) lags[i] = values[row - 1 - i];
      const weighted = weights[row] * lags[i];
      coefficients[i] += weighted * values[row];
      for (let j = 0; j <= i; j++) gram.data[i * size + j] += weighted * lags[j];
    }
  }
  for (let i = 0; i < size; i++)
    gram.data[i * (size + 1)] = gram.data[i * (size + 1)] * (1 + RIDGE) || 1;
  const factor = cholesky(gram);
  if (factor) solveCholesky(factor, coefficients);
  else coefficients.fill(0);

  const residuals = new Float64Array(values.length).fill(NaN);
  for (let row = order; row < values.length; row++) {
    if (weights[row] === 0) continue;
    let residual = values[row] - (hasIntercept ? coefficients[order] : 0);
    for (let i = 0; i < order; i++) residual -= coefficients[i] * values[row - 1 - i];
    residuals[row] = residual;
  }
  return { coefficients: coefficients.slice(0, order), residuals };
}

/** An autoregression, refitted before every sweep. The layout must leave out rows without lags. */
export function autoregression(
  values: Float64Array,
  layout: Layout,
  order: number,
  hasIntercept: boolean,
): MeanModel {
  function run(precisions: Float64Array): boolean {
    const fit = regressOnLags(values, layout.rowWeights(precisions), order, hasIntercept);
    model.coefficients = fit.coefficients;
    model.squares = layout.sumSquares(fit.residuals);
    return true;
  }
  const model: MeanModel = { squares: layout.counts, penalty: 0, refit: { interval: 1, run } };
  run(new Float64Array(layout.counts.length).fill(1));
  return model;
}

/** The order up to `most` with the least BIC, where the rows have the given precisions. */
export function chooseOrder(
  values: Float64Array,
  weights: Float64Array,
  most: number,
  hasIntercept: boolean,
): number {
  const count = weights.filter((weight) => weight > 0).length;
  const criteria = Array.from({ length: most + 1 }, (_, order) => {
    const { residuals } = regressOnLags(values, weights, order, hasIntercept);
    const misfit = weights.reduce(
      (sum, weight, row) => (weight > 0 ? sum + weight * residuals[row] ** 2 : sum),
      0,
    );
    return misfit + order * Math.log(count);
  });
  return criteria.indexOf(Math.min(...criteria));
}
