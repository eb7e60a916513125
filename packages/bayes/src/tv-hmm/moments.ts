import type { Matrix } from "@breakline/core-linalg";

/** Weighted sums over rows, in one list: of 1, of y, and of the lower triangle of yyᵀ by rows. */
export type Moments = Float64Array;

const LEAST_WEIGHT = 1e-12;

export function emptyMoments(columns: number): Moments {
  return new Float64Array(1 + columns + (columns * (columns + 1)) / 2);
}

export function addRow(
  moments: Moments,
  { data, columns }: Matrix,
  row: number,
  weight: number,
): void {
  const first = row * columns;
  moments[0] += weight;
  for (let i = 0, at = 1 + columns; i < columns; i++) {
    const weighted = weight * data[first + i];
    moments[1 + i] += weighted;
    for (let j = 0; j <= i; j++) moments[at++] += weighted * data[first + j];
  }
}

/** Of the rows `[start, end)`, weighted where weights are given. */
export function momentsOf(
  data: Matrix,
  start: number,
  end: number,
  weights?: Float64Array,
): Moments {
  const moments = emptyMoments(data.columns);
  for (let row = start; row < end; row++) {
    const weight = weights ? weights[row - start] : 1;
    if (weight > LEAST_WEIGHT) addRow(moments, data, row, weight);
  }
  return moments;
}
