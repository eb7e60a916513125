import { createRandom, median } from "@breakline/core-stats";

/** Up to this many rows, the median is over all pairs. */
const MOST_ROWS_PAIRED = 2000;
const PAIRS_SAMPLED = 200_000;

export function squaredDistance(
  columns: readonly Float64Array[],
  first: number,
  second: number,
): number {
  let total = 0;
  for (let j = 0; j < columns.length; j++) {
    const gap = columns[j][first] - columns[j][second];
    total += gap * gap;
  }
  return total;
}

function pairSquares(columns: readonly Float64Array[], rows: number): Float64Array {
  if (rows > MOST_ROWS_PAIRED) {
    const random = createRandom(1);
    return new Float64Array(PAIRS_SAMPLED).map(() => {
      const first = random.integer(rows);
      return squaredDistance(columns, first, (first + 1 + random.integer(rows - 1)) % rows);
    });
  }
  const squares = new Float64Array((rows * (rows - 1)) / 2);
  for (let first = 0, pair = 0; first < rows; first++) {
    for (let second = 0; second < first; second++) {
      squares[pair++] = squaredDistance(columns, first, second);
    }
  }
  return squares;
}

/** The root of the median squared distance; among unequal rows, where most pairs are equal. */
export function medianDistance(columns: readonly Float64Array[], rows: number): number {
  const squares = pairSquares(columns, rows);
  return Math.sqrt(median(squares) || median(squares.filter((square) => square > 0)) || 1);
}
