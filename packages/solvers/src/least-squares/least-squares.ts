import type { Matrix } from "@breakline/core-linalg";
import { cholesky, identity, independentColumns, rowOf } from "@breakline/core-linalg/internal";
import { submatrix, solveCholesky, zeros } from "@breakline/core-linalg/internal";
import { supportOf } from "../data.js";
import { residualSquares, type Moments } from "./moments.js";

export interface GramFactor {
  /** The covariates that earlier ones do not determine. */
  readonly kept: readonly number[];
  /** The Cholesky factor of their Gram matrix. */
  readonly factor: Matrix;
}

const COLLINEAR = 1e-12;

/** Factors a Gram matrix on `candidates` (all where absent), leaving out the collinear ones. */
export function factorGram(gram: Matrix, candidates?: readonly number[]): GramFactor {
  const all = candidates ?? Array.from({ length: gram.rows }, (_, j) => j);
  const part = submatrix(gram, all);
  const whole = cholesky(part, undefined, COLLINEAR);
  if (whole) return { kept: all, factor: whole };
  const kept = independentColumns(part, COLLINEAR).map((position) => all[position]);
  const factor = cholesky(submatrix(gram, kept));
  return factor ? { kept, factor } : { kept: [], factor: identity(0) };
}

/** Solves gram × out = vector on the kept covariates, and sets the others to 0. */
export function solveGram(
  { kept, factor }: GramFactor,
  vector: Float64Array,
  out: Float64Array,
): Float64Array {
  const solved = solveCholesky(
    factor,
    Float64Array.from(kept, (j) => vector[j]),
  );
  out.fill(0);
  kept.forEach((j, position) => (out[j] = solved[position]));
  return out;
}

export interface LeastSquaresFit extends GramFactor {
  /** A row for each response; 0 for a covariate that was left out. */
  readonly coefficients: Matrix;
  readonly residualSquares: Float64Array;
}

/**
 * Least squares for every response, on all covariates or on `candidates`. Any rank will do.
 *
 * @example
 * const data = { covariates: [Float64Array.of(1, 2)], responses: [Float64Array.of(3, 6)] };
 * leastSquares(momentsOf(data)).coefficients.data[0].toFixed(1); // => 3.0
 */
export function leastSquares(moments: Moments, candidates?: readonly number[]): LeastSquaresFit {
  const { gram, cross } = moments;
  const factored = factorGram(gram, candidates);
  const coefficients = zeros(cross.rows, cross.columns);
  const squares = new Float64Array(cross.rows).map((_, i) =>
    residualSquares(moments, i, solveGram(factored, rowOf(cross, i), rowOf(coefficients, i))),
  );
  return { ...factored, coefficients, residualSquares: squares };
}

/** Replaces one response's nonzero coefficients by least squares on them. Returns the residual squares. */
export function refitSupport(
  moments: Moments,
  response: number,
  coefficients: Float64Array,
): number {
  const factored = factorGram(moments.gram, supportOf(coefficients));
  solveGram(factored, rowOf(moments.cross, response), coefficients);
  return residualSquares(moments, response, coefficients);
}
