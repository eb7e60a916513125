import { binary, type Functions } from "./generated/products.js";
import { defineKernel } from "./kernel.js";
import { rowOf, transpose, zeros, type Matrix } from "./matrix.js";

const kernel = defineKernel<Functions>(binary);

/** Up to this many multiplications, plain loops are done before a kernel's memory is laid out. */
const MOST_PLAIN_WORK = 2000;

const toEven = (count: number): number => count + (count & 1);

function copyPadded(matrix: Matrix, width: number, target: Float64Array): void {
  if (matrix.columns === width) return target.set(matrix.data);
  for (let i = 0; i < matrix.rows; i++) target.set(rowOf(matrix, i), i * width);
}

function multiplyPlainly(left: Matrix, right: Matrix): Matrix {
  const product = zeros(left.rows, right.rows);
  const { columns } = left;
  for (let i = 0; i < left.rows; i++) {
    for (let j = 0; j < right.rows; j++) {
      let total = 0;
      for (let k = 0; k < columns; k++)
        total += left.data[i * columns + k] * right.data[j * columns + k];
      product.data[i * right.rows + j] = total;
    }
  }
  return product;
}

/** left × rightᵀ: the dot product of every row of `left` with every row of `right`. */
export function multiplyTransposed(left: Matrix, right: Matrix): Matrix {
  if (left.columns !== right.columns) {
    throw new RangeError(`Cannot multiply: inner sizes are ${left.columns} and ${right.columns}.`);
  }
  if (left.rows * right.rows * left.columns <= MOST_PLAIN_WORK) return multiplyPlainly(left, right);
  const symmetric = left === right;
  const [leftRows, rightRows, width] = [left.rows, right.rows, left.columns].map(toEven);
  const layout = {
    first: [Float64Array, leftRows * width],
    second: [Float64Array, symmetric ? 0 : rightRows * width],
    out: [Float64Array, leftRows * rightRows],
  } as const;
  return kernel.run(layout, ({ rowProducts }, { first, second, out }) => {
    copyPadded(left, width, first);
    if (!symmetric) copyPadded(right, width, second);
    const other = (symmetric ? first : second).byteOffset;
    rowProducts(first.byteOffset, leftRows, other, rightRows, width, +symmetric, out.byteOffset);

    const product = zeros(left.rows, right.rows);
    for (let i = 0; i < left.rows; i++) {
      for (let j = 0; j < right.rows; j++) {
        const cell = symmetric && j > i ? j * rightRows + i : i * rightRows + j;
        product.data[i * right.rows + j] = out[cell];
      }
    }
    return product;
  });
}

/**
 * The matrix product `left` × `right`, as a new matrix.
 *
 * @example
 * toRows(multiply(fromRows([[1, 2]]), fromRows([[3], [4]]))); // => [ [ 11 ] ]
 */
export function multiply(left: Matrix, right: Matrix): Matrix {
  return multiplyTransposed(left, transpose(right));
}

/**
 * XᵀX: the dot product of every pair of columns.
 *
 * @example
 * toRows(gram(fromRows([[1, 2], [3, 4]]))); // => [ [ 10, 14 ], [ 14, 20 ] ]
 */
export function gram(matrix: Matrix): Matrix {
  const columns = transpose(matrix);
  return multiplyTransposed(columns, columns);
}
