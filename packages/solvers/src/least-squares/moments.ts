import { fromRows, type Matrix } from "@breakline/core-linalg";
import { dot, multiplyTransposed, rowOf, zeros } from "@breakline/core-linalg/internal";
import { supportOf, type RegressionData } from "../data.js";

/** All that least squares and the lasso need of a set of rows. */
export interface Moments {
  readonly rows: number;
  /** Σ x xᵀ. */
  readonly gram: Matrix;
  /** Σ y xᵀ: a row for each response. */
  readonly cross: Matrix;
  /** Σ y yᵀ. */
  readonly squares: Matrix;
}

/** Rows are taken in pieces that stay in the cache. */
const ROWS_A_PIECE = 1024;

function block(matrix: Matrix, top: number, rows: number, left: number, columns: number): Matrix {
  const part = zeros(rows, columns);
  for (let i = 0; i < rows; i++) {
    const from = (top + i) * matrix.columns + left;
    for (let j = 0; j < columns; j++) part.data[i * columns + j] = matrix.data[from + j];
  }
  return part;
}

/**
 * The moments of the rows `[start, end)`.
 *
 * @example
 * const data = { covariates: [Float64Array.of(1, 2)], responses: [Float64Array.of(3, 6)] };
 * momentsOf(data).gram.data[0]; // => 5
 */
export function momentsOf(
  data: RegressionData,
  start = 0,
  end = data.responses[0].length,
): Moments {
  const columns = [...data.covariates, ...data.responses];
  let all = zeros(columns.length, columns.length);
  for (let first = start; first < end; first += ROWS_A_PIECE) {
    const limit = Math.min(end, first + ROWS_A_PIECE);
    const piece = fromRows(columns.map((column) => column.subarray(first, limit)));
    const products = multiplyTransposed(piece, piece);
    all = first === start ? products : addMatrices(all, products, 1);
  }
  const [covariates, responses] = [data.covariates.length, data.responses.length];
  return {
    rows: end - start,
    gram: block(all, 0, covariates, 0, covariates),
    cross: block(all, covariates, responses, 0, covariates),
    squares: block(all, covariates, responses, covariates, responses),
  };
}

function addMatrices(first: Matrix, second: Matrix, factor: number): Matrix {
  const total = zeros(first.rows, first.columns);
  for (let i = 0; i < total.data.length; i++)
    total.data[i] = first.data[i] + factor * second.data[i];
  return total;
}

/** The moments of two sets of rows together or, with a `sign` of −1, of the first less the second. */
export function addMoments(first: Moments, second: Moments, sign: 1 | -1 = 1): Moments {
  return {
    rows: first.rows + sign * second.rows,
    gram: addMatrices(first.gram, second.gram, sign),
    cross: addMatrices(first.cross, second.cross, sign),
    squares: addMatrices(first.squares, second.squares, sign),
  };
}

/** One response's residual sum of squares under any coefficients. */
export function residualSquares(
  { gram, cross, squares }: Moments,
  response: number,
  coefficients: ArrayLike<number>,
): number {
  const support = supportOf(coefficients);
  let total = squares.data[response * squares.columns + response];
  for (const j of support) {
    let fitted = 0;
    for (const k of support) fitted += gram.data[j * gram.columns + k] * coefficients[k];
    total += coefficients[j] * (fitted - 2 * cross.data[response * cross.columns + j]);
  }
  return Math.max(0, total);
}

/** Σ e eᵀ for the residuals e under any coefficients, given as a row for each response. */
export function residualScatter({ gram, cross, squares }: Moments, coefficients: Matrix): Matrix {
  const unexplained = addMatrices(cross, multiplyTransposed(coefficients, gram), -1);
  const scatter = zeros(squares.rows, squares.rows);
  for (let i = 0; i < scatter.rows; i++) {
    for (let j = 0; j <= i; j++) {
      const entry =
        squares.data[i * scatter.rows + j] -
        dot(rowOf(coefficients, i), rowOf(cross, j)) -
        dot(rowOf(unexplained, i), rowOf(coefficients, j));
      scatter.data[i * scatter.rows + j] = scatter.data[j * scatter.rows + i] = entry;
    }
  }
  return scatter;
}
