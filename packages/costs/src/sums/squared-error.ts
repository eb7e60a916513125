import { bound, type Evaluator, type ScaledColumn } from "./evaluator.js";
import { centredProduct, preciseSums } from "./precise-sums.js";
import { wideSquaredError } from "./wide-squared-error.js";

/** Plain doubles resolve a sum of squares to about 1e-16 of the total; this keeps five digits. */
const MOST_PLAIN_RANGE = 1e11;
/** Below this share of the total, even precise sums hold only rounding error. */
const PRECISE_RESOLUTION = 1e-28;

// Apart from its caller, whose later lines would undo the optimisation of this loop.
function accumulate(column: ScaledColumn, sums: Float64Array, squares: Float64Array): void {
  const { values, centre, scale } = column;
  const factor = 1 / scale;
  for (let i = 0, sum = 0, square = 0; i < values.length; i++) {
    const value = (values[i] - centre) * factor;
    sums[i + 1] = sum += value;
    squares[i + 1] = square += value * value;
  }
}

function singleColumn(column: ScaledColumn): Evaluator {
  const sums = new Float64Array(column.values.length + 1);
  const squares = new Float64Array(column.values.length + 1);
  accumulate(column, sums, squares);
  return { ...bound(new SingleColumn(sums, squares)), runningSums: { sums, squares } };
}

// A class, because V8 optimises methods once for all series, and closures anew for each.
class SingleColumn implements Evaluator {
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;

  constructor(sums: Float64Array, squares: Float64Array) {
    this.sums = sums;
    this.squares = squares;
  }

  evaluate(start: number, end: number): number {
    const sum = this.sums[end] - this.sums[start];
    return this.squares[end] - this.squares[start] - (sum * sum) / (end - start);
  }

  evaluateStarts(firstStart: number, count: number, end: number, out: Float64Array): void {
    const { sums, squares } = this;
    const sumAtEnd = sums[end];
    const squaresAtEnd = squares[end];
    for (let i = 0, start = firstStart; i < count; i++, start++) {
      const sum = sumAtEnd - sums[start];
      out[i] = squaresAtEnd - squares[start] - (sum * sum) / (end - start);
    }
  }

  evaluateEnds(start: number, firstEnd: number, count: number, out: Float64Array): void {
    const { sums, squares } = this;
    const sumAtStart = sums[start];
    const squaresAtStart = squares[start];
    for (let i = 0, end = firstEnd; i < count; i++, end++) {
      const sum = sums[end] - sumAtStart;
      out[i] = squares[end] - squaresAtStart - (sum * sum) / (end - start);
    }
  }
}

function precise(columns: readonly ScaledColumn[], total: number): Evaluator {
  const tables = columns.map(({ values, centre, scale }) => {
    const scaled = values.map((value) => (value - centre) / scale);
    return { sums: preciseSums(scaled), squares: preciseSums(scaled, scaled) };
  });
  return {
    evaluate(start, end) {
      let error = 0;
      for (const { sums, squares } of tables)
        error += centredProduct(squares, sums, sums, start, end);
      return error > PRECISE_RESOLUTION * total ? error : 0;
    },
  };
}

/**
 * Squared deviations from each column's segment mean. `finest` is the smallest such sum that must
 * still be told from rounding error; where plain sums cannot do that, slower precise ones are used.
 */
export function squaredError(columns: readonly ScaledColumn[], finest: number): Evaluator {
  const plain = columns.length === 1 ? singleColumn(columns[0]) : wideSquaredError(columns);
  const total = plain.evaluate(0, columns[0]?.values.length ?? 1);
  return total > MOST_PLAIN_RANGE * finest ? precise(columns, total) : plain;
}
