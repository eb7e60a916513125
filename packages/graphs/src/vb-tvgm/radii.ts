import { cholesky, dot, solveLower } from "@breakline/core-linalg/internal";
import { chiSquaredUpperQuantile, meanProducts, ranks } from "@breakline/core-stats/internal";

/**
 * Rescales each row so that the Mahalanobis distances are χ², as those of normal rows are. Normal
 * scores leave the rows in which all columns are large together, and a few of those look like a link.
 */
export function withNormalRadii(columns: readonly Float64Array[]): readonly Float64Array[] {
  const factor = cholesky(meanProducts(columns), undefined, 1e-8);
  if (!factor) return columns;
  const squares = columns[0].map((_, row) => {
    const whitened = solveLower(
      factor,
      Float64Array.from(columns, (values) => values[row]),
    );
    return dot(whitened, whitened);
  });
  const stretches = ranks(squares).map((rank, row) => {
    const normal = chiSquaredUpperQuantile(1 - (rank - 0.5) / squares.length, columns.length);
    return squares[row] > 0 ? Math.sqrt(normal / squares[row]) : 1;
  });
  return columns.map((values) => values.map((value, row) => value * stretches[row]));
}
