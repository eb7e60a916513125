import type { Matrix } from "@breakline/core-linalg";
import { dot, rowOf, solveLower, zeros } from "@breakline/core-linalg/internal";
import { mean, median } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { momentsOf, solveLasso, type Moments, type RegressionData } from "@breakline/solvers";
import { factorGram, refitSupport, residualScatter, supportOf } from "@breakline/solvers/internal";

/** The innovations of a regression whose coefficients may change. */
export interface Noise {
  readonly covariance: Matrix;
  readonly variances: Float64Array;
  /** How many times wider a sum of squares over all columns spreads than if they were independent. */
  readonly dependence: number;
}

const LEAST_VARIANCE = 1e-10;
const MOST_WINDOWS = 200;
/** A window whose residuals lie this many sd above the median window's straddles a change. */
const STRADDLING = 5;
const SCALING_ROUNDS = 4;

interface WindowNoise {
  readonly covariance: Matrix;
  readonly degrees: number;
}

export function diagonalOf({ rows, data }: Matrix): Float64Array {
  return new Float64Array(rows).map((_, i) => data[i * rows + i]);
}

/** The log of the number of predictors, kept away from 0 so that one series still has a penalty. */
export function logPredictors(predictors: number): number {
  return Math.log(Math.max(3, predictors));
}

/** Σyyᵀ less the products of the whitened cross moments, which it overwrites. */
function denseWindow({ rows, gram, cross, squares }: Moments): WindowNoise {
  const { kept, factor } = factorGram(gram);
  const degrees = Math.max(1, rows - kept.length);
  const width = cross.rows;
  const whitened: Float64Array[] = [];
  for (let i = 0; i < width; i++) {
    const row = new Float64Array(kept.length);
    for (let at = 0; at < kept.length; at++) row[at] = cross.data[i * cross.columns + kept[at]];
    whitened.push(solveLower(factor, row));
    for (let j = 0; j <= i; j++) {
      const cell = (squares.data[i * width + j] - dot(row, whitened[j])) / degrees;
      squares.data[i * width + j] = squares.data[j * width + i] = cell;
    }
  }
  return { covariance: squares, degrees };
}

/** Alternates a lasso with the noise that sets its penalty, for windows too short for least squares. */
function sparseWindow(moments: Moments): WindowNoise {
  const { gram, cross, rows } = moments;
  const coefficients = zeros(cross.rows, cross.columns);
  const price = logPredictors(gram.rows);
  const spreads = diagonalOf(gram).map((square) => Math.sqrt(2 * price * Math.max(0, square)));
  const degrees = diagonalOf(moments.squares).map((total, i) => {
    const row = rowOf(coefficients, i);
    let [squares, left] = [total, rows];
    for (let round = 0; round < SCALING_ROUNDS; round++) {
      const sd = Math.sqrt(Math.max(LEAST_VARIANCE, squares / left));
      solveLasso(
        gram,
        rowOf(cross, i),
        spreads.map((spread) => sd * spread),
        row,
        1e-4,
      );
      squares = refitSupport(moments, i, row);
      // A selected coefficient absorbs more noise than one fixed in advance.
      left = Math.max(rows / 2, rows - 2 * supportOf(row).length);
    }
    return left;
  });
  const scatter = residualScatter(moments, coefficients);
  const width = scatter.rows;
  const data = scatter.data.map(
    (cell, at) => cell / Math.sqrt(degrees[Math.floor(at / width)] * degrees[at % width]),
  );
  return { covariance: { ...scatter, data }, degrees: mean(degrees) };
}

/** Averages windows, of which `overlap` say how many share a row. */
function pool(windows: readonly WindowNoise[], overlap: number): Noise {
  const width = windows[0].covariance.rows;
  const covariance = zeros(width, width);
  const cells = covariance.data;
  for (const {
    covariance: { data },
  } of windows) {
    for (let at = 0; at < cells.length; at++) cells[at] += data[at] / windows.length;
  }
  const variances = diagonalOf(covariance).map((value) => Math.max(LEAST_VARIANCE, value));
  variances.forEach((variance, i) => (cells[i * width + i] = variance));
  const degrees = Math.max(windows[0].degrees, sum(windows.map((each) => each.degrees)) / overlap);
  let excess = 0;
  for (let i = 0; i < width; i++) {
    for (let j = 0; j < i; j++) {
      excess += cells[i * width + j] ** 2 / (variances[i] * variances[j]) - 1 / degrees;
    }
  }
  return { covariance, variances, dependence: Math.sqrt(1 + Math.max(0, (2 * excess) / width)) };
}

/**
 * From fits to short windows, leaving out those that straddle a change. One fit to the whole series
 * would count the changes as noise. The data has at least one row.
 */
export function estimateNoise(data: RegressionData): Noise {
  const rows = data.responses[0].length;
  const denseSize = Math.max(30, 3 * data.covariates.length);
  const isDense = rows >= 6 * data.covariates.length;
  const size = Math.min(rows, isDense ? denseSize : Math.max(20, Math.ceil(rows / 3)));
  const count = Math.min(MOST_WINDOWS, 1 + Math.ceil((2 * (rows - size)) / size));
  const windows = Array.from({ length: count }, (_, k) => {
    const start = Math.floor((k * (rows - size)) / Math.max(1, count - 1));
    return (isDense ? denseWindow : sparseWindow)(momentsOf(data, start, start + size));
  });
  // Half-overlapping windows are worth about a third more than the rows that they cover.
  const overlap = Math.max(1, (0.75 * count * size) / rows);
  const { variances, dependence } = pool(windows, overlap);
  const levels = windows.map(({ covariance }) =>
    mean(diagonalOf(covariance).map((value, i) => Math.max(0, value) / variances[i])),
  );
  const spread = dependence * Math.sqrt(2 / (variances.length * windows[0].degrees));
  const limit = median(levels) * (1 + STRADDLING * spread);
  return pool(
    windows.filter((_, k) => levels[k] <= limit),
    overlap,
  );
}
