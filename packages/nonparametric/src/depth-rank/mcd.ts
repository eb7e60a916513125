// The minimum covariance determinant, after Rousseeuw and Van Driessen, "A Fast Algorithm for the
// Minimum Covariance Determinant Estimator".
import { fromRows, type Matrix } from "@breakline/core-linalg";
import { logDeterminant, rowOf } from "@breakline/core-linalg/internal";
import { median, type Random } from "@breakline/core-stats";
import { chiSquaredUpperQuantile, selectInPlace } from "@breakline/core-stats/internal";
import { allRows, fitScatter, ROWS_A_COLUMN, squaredDistances, type Scatter } from "./scatter.js";

const COVERAGE = 0.75;
const STARTS = 500;
const FIRST_STEPS = 2;
const FINALISTS = 10;
const MOST_STEPS = 100;
/** On a longer sample, the starts compete on a random part of about this size. */
const TRIAL_ROWS = 600;
const OUTLYING_TAIL = 0.025;

const volumeOf = ({ factor }: Scatter): number => logDeterminant(factor);

/** Refits to the rows nearest to the centre, which never raises the determinant. */
function concentrate(sample: Matrix, scatter: Scatter): Scatter {
  const squares = squaredDistances(sample, scatter);
  const subset = new Int32Array(Math.ceil(COVERAGE * sample.rows));
  const furthest = selectInPlace(squares.slice(), subset.length - 1);
  let taken = 0;
  for (let row = 0; row < sample.rows; row++) if (squares[row] < furthest) subset[taken++] = row;
  for (let row = 0; row < sample.rows && taken < subset.length; row++) {
    if (squares[row] === furthest) subset[taken++] = row;
  }
  return fitScatter(sample, subset);
}

function descend(sample: Matrix, start: Scatter, mostSteps: number): Scatter {
  let scatter = concentrate(sample, start);
  for (let step = 1; step < mostSteps; step++) {
    const next = concentrate(sample, scatter);
    if (!(volumeOf(next) < volumeOf(scatter) - 1e-12)) break;
    scatter = next;
  }
  return scatter;
}

function tightest(scatters: Scatter[], count: number): Scatter[] {
  return scatters.sort((a, b) => volumeOf(a) - volumeOf(b)).slice(0, count);
}

/** The best scatter of three quarters of the rows that concentration reaches from these starts. */
export function mcdFrom(sample: Matrix, starts: readonly Scatter[], tick?: () => void): Scatter {
  const ends = starts.map((start) => {
    tick?.();
    return descend(sample, start, MOST_STEPS);
  });
  return tightest(ends, 1)[0];
}

/** The same from random starts. */
export function searchMcd(sample: Matrix, random: Random, tick: () => void): Scatter {
  const size = Math.max(TRIAL_ROWS, 2 * ROWS_A_COLUMN * sample.columns);
  const picked = random.permutation(sample.rows).subarray(0, size);
  const trial = fromRows(Array.from(picked, (row) => rowOf(sample, row)));
  const starts = Array.from({ length: STARTS }, () => {
    tick();
    const few = random.permutation(trial.rows).subarray(0, sample.columns + 1);
    return descend(trial, fitScatter(trial, few), FIRST_STEPS);
  });
  return mcdFrom(sample, tightest(starts, FINALISTS), tick);
}

/** Returns a function that refits a raw estimate to all the rows that it does not find outlying. */
export function reweighter(width: number): (sample: Matrix, raw: Scatter) => Scatter {
  const cutoff =
    chiSquaredUpperQuantile(OUTLYING_TAIL, width) / chiSquaredUpperQuantile(0.5, width);
  return (sample, raw) => {
    const squares = squaredDistances(sample, raw);
    const limit = cutoff * median(squares);
    return fitScatter(
      sample,
      allRows(sample.rows).filter((row) => squares[row] <= limit),
    );
  };
}
