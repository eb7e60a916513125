// An atom at row c adds a multiple of the column x·1[t ≥ c]. With the flat coefficients integrated
// out, the likelihood needs only the products of such columns, after projecting away the constant
// and (for an autoregression) x. All of them follow from sums over the rows from c on.
import { covariateMoments, type Design } from "../steps/design.js";

export interface Projections {
  readonly rows: number;
  /** For each c: the column's squared length, and its products with the two unit directions. */
  readonly squares: Float64Array;
  readonly alongConstant: Float64Array;
  readonly alongCovariate: Float64Array;
  /** Its product with the projected y. */
  readonly withData: Float64Array;
  /** The squared length of the projected y, and the rows less the directions projected away. */
  readonly dataSquares: number;
  readonly degrees: number;
  /** The first level is the coefficient of this direction: y's part along it, and its length. */
  readonly base: {
    readonly along: Float64Array;
    readonly data: number;
    readonly length: number;
  };
}

function suffixSums(rows: number, term: (row: number) => number): Float64Array {
  const sums = new Float64Array(rows);
  for (let row = rows - 1, sum = 0; row >= 0; row--) sums[row] = sum += term(row);
  return sums;
}

export function project(design: Design): Projections {
  const { x, y, present } = design;
  const rows = x.length;
  const { count, mean, scatter } = covariateMoments(design);
  const hasCovariate = design.hasIntercept && scatter > 0;
  const constant = present.map((isPresent) => isPresent / Math.sqrt(count));
  const covariate = x.map((value, row) =>
    hasCovariate ? (present[row] * (value - mean)) / Math.sqrt(scatter) : 0,
  );
  const [onConstant, onCovariate] = [constant, covariate].map((direction) =>
    direction.reduce((sum, entry, row) => sum + entry * y[row], 0),
  );
  const projected = y.map(
    (value, row) => value - onConstant * constant[row] - onCovariate * covariate[row],
  );
  const alongConstant = suffixSums(rows, (row) => x[row] * constant[row]);
  const alongCovariate = suffixSums(rows, (row) => x[row] * covariate[row]);
  return {
    rows,
    squares: suffixSums(rows, (row) => x[row] * x[row]),
    alongConstant,
    alongCovariate,
    withData: suffixSums(rows, (row) => x[row] * projected[row]),
    dataSquares: projected.reduce((sum, value) => sum + value * value, 0),
    degrees: count - (hasCovariate ? 2 : 1),
    base: hasCovariate
      ? { along: alongCovariate, data: onCovariate, length: Math.sqrt(scatter) }
      : { along: alongConstant, data: onConstant, length: Math.sqrt(count) },
  };
}

/** The product of the projected columns of atoms at two rows. */
export function columnProduct(projections: Projections, first: number, second: number): number {
  const { squares, alongConstant, alongCovariate } = projections;
  return (
    squares[first > second ? first : second] -
    alongConstant[first] * alongConstant[second] -
    alongCovariate[first] * alongCovariate[second]
  );
}
