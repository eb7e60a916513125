// Van de Geer, Bühlmann, Ritov and Dezeure, "On asymptotically optimal confidence regions and tests
// for high-dimensional models".
import { dot } from "@breakline/core-linalg/internal";
import { mean, normalCdf, normalQuantile } from "@breakline/core-stats";
import { solveLasso } from "@breakline/solvers";
import { residualsOf } from "@breakline/solvers/internal";
import { lassoPenalties } from "../sparse/model.js";
import type { SparseFamily } from "./family.js";
import { refitWith, type Debiased, type SegmentData } from "./refit.js";

/** A covariate that keeps less than this share of its information cannot be told from the others. */
const UNIDENTIFIED = 1e-8;

/** Σ weight × covariate, for each row. */
function combination(
  covariates: readonly Float64Array[],
  weights: Float64Array,
  rows: number,
): Float64Array {
  const negated = weights.map((weight) => -weight);
  return residualsOf({ covariates, responses: [new Float64Array(rows)] }, 0, negated, 0, rows);
}

/** Corrects the lasso's `wanted` coefficients by a nodewise lasso each. Undefined for one that the rows do not identify. */
export function debias(
  data: SegmentData,
  coefficients: Float64Array,
  wanted: readonly number[],
  nodePenalty: number,
): (Debiased | undefined)[] {
  const { covariates, response, loss } = data;
  const rows = response.length;
  const [slopes, roots] = [new Float64Array(rows), new Float64Array(rows)];
  const derivatives = { slope: 0, curvature: 0 };
  combination(covariates, coefficients, rows).forEach((predictor, row) => {
    loss.loss(predictor, response[row], derivatives);
    slopes[row] = derivatives.slope;
    roots[row] = Math.sqrt(derivatives.curvature / rows);
  });
  const weighted = covariates.map((column) => column.map((value, row) => value * roots[row]));
  const sizes = weighted.map((column) => Math.sqrt(dot(column, column)) || 1);
  const known: (Float64Array | undefined)[] = [];
  // A column of the information, scaled to a unit diagonal.
  const columnOf = (j: number): Float64Array =>
    (known[j] ??= Float64Array.from(
      weighted,
      (other, k) => dot(weighted[j], other) / (sizes[j] * sizes[k]),
    ));

  return wanted.map((j) => {
    const penalties = lassoPenalties(data, nodePenalty);
    penalties[j] = Infinity;
    const others = new Float64Array(covariates.length);
    solveLasso(columnOf, columnOf(j), penalties, others);
    const unexplained = columnOf(j)[j] - dot(columnOf(j), others);
    if (unexplained < UNIDENTIFIED) return undefined;
    const direction = others.map(
      (value, k) => (k === j ? 1 : -value) / (unexplained * sizes[j] * sizes[k]),
    );
    const influences = combination(covariates, direction, rows).map(
      (value, row) => value * slopes[row],
    );
    return {
      estimate: coefficients[j] - mean(influences),
      standardError: Math.sqrt(dot(influences, influences)) / rows,
    };
  });
}

/** The refit where it is sound, and the de-biased lasso elsewhere. */
function refitOrDebias(
  data: SegmentData,
  coefficients: Float64Array,
  wanted: readonly number[],
  nodePenalty: number,
): (Debiased | undefined)[] {
  const refits = wanted.map((j) => refitWith(data, coefficients, j));
  const rest = wanted.filter((_, i) => !refits[i]);
  const corrected = debias(data, coefficients, rest, nodePenalty);
  return refits.map((refit) => refit ?? corrected.shift());
}

export type CoefficientInference = {
  column: string;
  estimate: number;
  standardError: number;
  interval: [low: number, high: number];
  pValue: number;
};

/** In the user's units. The change points are treated as known. */
export function inferCoefficients(
  { design, response, loss }: SparseFamily,
  [start, end]: readonly [number, number],
  coefficients: Float64Array,
  {
    wanted,
    level,
    refits,
  }: { readonly wanted: readonly number[]; readonly level: number; readonly refits: boolean },
): CoefficientInference[] {
  const covariates = design.covariates.map((column) => column.subarray(start, end));
  const data = {
    covariates,
    hasIntercept: design.hasIntercept,
    response: response.values.subarray(start, end),
    loss,
  };
  const nodePenalty = Math.sqrt(Math.log(Math.max(2, covariates.length)) / (end - start));
  const quantile = normalQuantile((1 + level) / 2);
  const infer = refits ? refitOrDebias : debias;
  return infer(data, coefficients, wanted, nodePenalty).flatMap((found, i) => {
    if (!found?.standardError) return [];
    const { factor } = design.slopeUnits(wanted[i], response);
    const [estimate, standardError] = [found.estimate * factor, found.standardError * factor];
    const reach = quantile * standardError;
    const pValue = 2 * normalCdf(-Math.abs(found.estimate) / found.standardError);
    return {
      column: design.names[wanted[i]] ?? "",
      estimate,
      standardError,
      interval: [estimate - reach, estimate + reach],
      pValue,
    };
  });
}
