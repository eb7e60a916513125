import { fromRows, type Matrix } from "@breakline/core-linalg";
import { multiplyTransposed, zeros } from "@breakline/core-linalg/internal";
import type { Moments } from "@breakline/solvers";

const ROWS_A_PIECE = 1024;

function part(whole: Matrix, top: number, rows: number, left: number, columns: number): Matrix {
  const rowAt = (i: number): Float64Array => {
    const first = (top + i) * whole.columns + left;
    return whole.data.subarray(first, first + columns);
  };
  return { ...fromRows(Array.from({ length: rows }, (_, i) => rowAt(i))), columns };
}

/**
 * The moments of the rows `[start, end)` regressed on `order` lags, with `start` at least `order`.
 * Only products with lag 0 are summed: the others are those, shifted by a row at either end.
 */
export function lagMoments(
  columns: readonly Float64Array[],
  order: number,
  start: number,
  end: number,
): Moments {
  const width = columns.length;
  const size = (order + 1) * width;
  const whole = zeros(size, size);
  const lagged = (j: number, row: number): number =>
    columns[j % width][row - Math.floor(j / width)];
  for (let first = start; first < end; first += ROWS_A_PIECE) {
    const limit = Math.min(end, first + ROWS_A_PIECE);
    const pieces = Array.from({ length: order + 1 }, (_, lag) =>
      columns.map((values) => values.subarray(first - lag, limit - lag)),
    );
    const products = multiplyTransposed(fromRows(pieces[0]), fromRows(pieces.flat()));
    products.data.forEach((product, cell) => (whole.data[cell] += product));
  }
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      if (i >= width) {
        const entering = lagged(i, start) * lagged(j, start);
        const leaving = lagged(i, end) * lagged(j, end);
        whole.data[i * size + j] = whole.data[(i - width) * size + j - width] + entering - leaving;
      }
      whole.data[j * size + i] = whole.data[i * size + j];
    }
  }
  return {
    rows: end - start,
    gram: part(whole, width, size - width, width, size - width),
    cross: part(whole, 0, width, width, size - width),
    squares: part(whole, 0, width, 0, width),
  };
}
