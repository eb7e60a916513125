import { invalidInput, type BreaklineError } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { cholesky } from "@breakline/core-linalg/internal";

let scratch = new Float64Array(1024);

/** A square matrix whose storage the next call reuses. The samplers make millions of these. */
function scratchMatrix(size: number): Matrix {
  if (scratch.length < size * size) scratch = new Float64Array(2 * size * size);
  return { rows: size, columns: size, data: scratch };
}

export function collinearError(): BreaklineError {
  return invalidInput(
    "Some columns are too nearly collinear to model. Choose fewer with `columns`.",
  );
}

/** The Cholesky factor of a matrix that the model's prior keeps positive definite. */
export function definiteFactor(matrix: Matrix, out?: Matrix): Matrix {
  const factor = cholesky(matrix, out);
  if (factor) return factor;
  throw collinearError();
}

/** The Cholesky factor of those rows and columns, as a scratch matrix. */
export function factorOf({ columns, data }: Matrix, nodes: readonly number[]): Matrix {
  const size = nodes.length;
  const part = scratchMatrix(size);
  for (let a = 0; a < size; a++) {
    for (let b = 0; b <= a; b++) part.data[a * size + b] = data[nodes[a] * columns + nodes[b]];
  }
  return definiteFactor(part, part);
}
