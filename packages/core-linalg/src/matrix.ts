/** Row-major: entry (i, j) is `data[i * columns + j]`. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

export function identity(size: number): Matrix {
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) matrix.data[i * size + i] = 1;
  return matrix;
}

/**
 * A matrix of these rows, copied into one row-major array.
 *
 * @example
 * fromRows([[1, 2, 3], [4, 5, 6]]).rows; // => 2
 */
export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const matrix = zeros(rows.length, rows[0]?.length ?? 0);
  rows.forEach((row, i) => matrix.data.set(row, i * matrix.columns));
  return matrix;
}

/**
 * A matrix of these columns, copied into one row-major array.
 *
 * @example
 * toRows(fromColumns([[1, 2], [3, 4]])); // => [ [ 1, 3 ], [ 2, 4 ] ]
 */
export function fromColumns(columns: readonly ArrayLike<number>[]): Matrix {
  const width = columns.length;
  const matrix = zeros(columns[0]?.length ?? 0, width);
  columns.forEach((column, j) => {
    for (let i = 0; i < matrix.rows; i++) matrix.data[i * width + j] = column[i];
  });
  return matrix;
}

/** A view of one row; it shares the matrix's storage. */
export function rowOf({ columns, data }: Matrix, row: number): Float64Array {
  return data.subarray(row * columns, (row + 1) * columns);
}

/** A view of the rows `[start, end)`; it shares the matrix's storage. */
export function rowRange({ columns, data }: Matrix, start: number, end: number): Matrix {
  return { rows: end - start, columns, data: data.subarray(start * columns, end * columns) };
}

/**
 * A copy as plain arrays, one for each row.
 *
 * @example
 * toRows(fromRows([[1, 2], [3, 4]])); // => [ [ 1, 2 ], [ 3, 4 ] ]
 */
export function toRows(matrix: Matrix): number[][] {
  return Array.from({ length: matrix.rows }, (_, i) => Array.from(rowOf(matrix, i)));
}

/**
 * A new matrix, with rows and columns swapped.
 *
 * @example
 * toRows(transpose(fromRows([[1, 2]]))); // => [ [ 1 ], [ 2 ] ]
 */
export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j];
  }
  return result;
}

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += left[i] * right[i];
  return sum;
}

export function multiplyVector(
  { rows, columns, data }: Matrix,
  vector: ArrayLike<number>,
  out: Float64Array = new Float64Array(rows),
): Float64Array {
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < columns; j++) sum += data[i * columns + j] * vector[j];
    out[i] = sum;
  }
  return out;
}

/** The entries of a square matrix at the given rows and columns. */
export function submatrix(matrix: Matrix, indices: readonly number[]): Matrix {
  const size = indices.length;
  const part = zeros(size, size);
  for (let i = 0; i < size; i++) {
    const offset = indices[i] * matrix.columns;
    for (let j = 0; j < size; j++) part.data[i * size + j] = matrix.data[offset + indices[j]];
  }
  return part;
}
