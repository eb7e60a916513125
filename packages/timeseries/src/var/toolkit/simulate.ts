import { invalidInput, invalidOption, option, segmentBounds, type Series } from "@breakline/core";
import { resolveOptions } from "@breakline/core/internal";
import { fromRows, toRows, type Matrix } from "@breakline/core-linalg";
import { cholesky, identity, multiplyTransposed, rowOf } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { supportOf } from "@breakline/solvers/internal";
import type { Transition } from "../../shared/lagged.js";
import { spectralRadius } from "../../shared/spectral-radius.js";

const STABLE_RADIUS = 0.98;
/** A stable chain of large effects can still blow the noise up by more than this. */
const LARGEST_GAIN = 1e8;

function sideBySide(lags: Transition): Matrix {
  return fromRows(lags[0].map((_, i) => lags.flatMap((matrix) => matrix[i])));
}

/**
 * The spectral radius of a transition's companion matrix. The series is stable where it is below 1.
 *
 * @example
 * transitionRadius([[[0.5, 0], [0, 0.8]]]).toFixed(2); // => 0.80
 */
export function transitionRadius(lags: Transition): number {
  return spectralRadius(sideBySide(lags), lags.length);
}

/** Shrinks an unstable transition, laid out lag after lag, to a spectral radius just under 1. */
export function stabilise(coefficients: Matrix): Matrix {
  const { rows: width, columns } = coefficients;
  const radius = spectralRadius(coefficients, columns / width);
  if (radius < 1 - 1e-6) return coefficients;
  const lagOf = (cell: number): number => 1 + Math.floor((cell % columns) / width);
  return {
    ...coefficients,
    data: coefficients.data.map((value, cell) => value * (STABLE_RADIUS / radius) ** lagOf(cell)),
  };
}

/** Turns the rows `[start, end)` from shocks into the series, in place. Zero coefficients cost nothing. */
export function runRecursion(
  values: readonly Float64Array[],
  coefficients: Matrix,
  start: number,
  end: number,
): void {
  const width = values.length;
  const terms = values.flatMap((target, i) =>
    supportOf(rowOf(coefficients, i)).map((j) => {
      const weight = rowOf(coefficients, i)[j];
      return { target, source: values[j % width], lag: 1 + Math.floor(j / width), weight };
    }),
  );
  for (let row = start; row < end; row++) {
    for (const { target, source, lag, weight } of terms)
      if (row >= lag) target[row] += weight * source[row - lag];
  }
}

const simulationOptions = {
  rows: option.integer({
    description: "The length of the series.",
    min: 1,
    max: 1e7,
    default: 300,
  }),
  changePoints: option.numbers({
    description: "Where the segments after the first start.",
    min: 1,
    default: [],
  }),
  noise: option.custom<number | number[][]>({
    description: "The variance of every shock, or their covariance matrix. By default 1.",
    expected: "a positive number or a matrix",
    accepts: (value) =>
      typeof value === "number" ? value > 0 : Array.isArray(value) && value.every(Array.isArray),
  }),
  burnIn: option.integer({
    description: "Rows to run before the first.",
    min: 0,
    max: 1e6,
    default: 200,
  }),
  seed: option.integer({ description: "Seed for the shocks.", min: 0, default: 1 }),
};

export interface VarSimulationSettings {
  readonly rows?: number;
  readonly changePoints?: readonly number[];
  readonly noise?: number | number[][];
  readonly burnIn?: number;
  readonly seed?: number;
}

export interface VarSimulation {
  readonly series: Series;
  /** By column. */
  readonly shocks: readonly Float64Array[];
  /** As used: an unstable one is shrunk to a spectral radius of 0.98. */
  readonly transitions: readonly Transition[];
}

function drawShocks(
  width: number,
  rows: number,
  noise: number | number[][],
  seed: number,
): Float64Array[] {
  const random = createRandom(seed);
  const independent = { rows, columns: width, data: random.normals(rows * width) };
  const factor = typeof noise === "number" ? identity(width) : cholesky(fromRows(noise));
  if (factor?.rows !== width)
    throw invalidOption("noise", noise, `a positive definite matrix of size ${width}`);
  const shocks = multiplyTransposed(factor, independent);
  const sd = typeof noise === "number" ? Math.sqrt(noise) : 1;
  return Array.from({ length: width }, (_, i) => rowOf(shocks, i).map((shock) => sd * shock));
}

/**
 * A vector autoregression with a transition for each segment. The state carries across changes. A
 * transition is indexed by lag, affected column and acting column.
 *
 * @example
 * simulateVar([[[[0.9]]], [[[-0.9]]]], { rows: 200, changePoints: [120] }).series.rows; // => 200
 */
export function simulateVar(
  transitions: readonly Transition[],
  settings?: VarSimulationSettings,
): VarSimulation {
  const {
    rows,
    changePoints,
    noise = 1,
    burnIn,
    seed,
  } = resolveOptions("simulateVar", simulationOptions, settings);
  if (transitions.length === 0) throw invalidInput("At least one transition is needed.");
  const isRising = changePoints.every(
    (row, k) => Number.isInteger(row) && row > (changePoints[k - 1] ?? 0) && row < rows,
  );
  if (!isRising || changePoints.length !== transitions.length - 1) {
    throw invalidOption(
      "changePoints",
      changePoints,
      `${transitions.length - 1} rising whole numbers below ${rows}, one fewer than the transitions`,
    );
  }
  const width = transitions[0][0]?.length;
  const isSquare = (matrix: number[][]): boolean =>
    matrix.length === width &&
    matrix.every((row) => row.length === width && row.every(Number.isFinite));
  if (!width || !transitions.every((lags) => lags.length > 0 && lags.every(isSquare))) {
    throw invalidInput(
      "Each transition must be a list of square matrices of one size, one for each lag.",
    );
  }
  const used = transitions.map((lags) => stabilise(sideBySide(lags)));
  const shocks = drawShocks(width, burnIn + rows, noise, seed);
  const values = shocks.map((column) => column.slice());
  segmentBounds(changePoints, rows).forEach(([start, end], k) =>
    runRecursion(values, used[k], start && burnIn + start, burnIn + end),
  );

  const reach = (columns: readonly Float64Array[]): number =>
    Math.max(
      ...columns.map((column) =>
        column.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
      ),
    );
  if (!(reach(values) <= LARGEST_GAIN * reach(shocks))) {
    throw invalidInput(
      "The transitions amplify the noise more than a hundred million times. Use smaller effects.",
    );
  }
  return {
    series: {
      rows,
      columns: values.map((column, j) => ({ name: `x${j + 1}`, values: column.subarray(burnIn) })),
    },
    shocks: shocks.map((column) => column.subarray(burnIn)),
    transitions: used.map((matrix, k) =>
      transitions[k].map((_, lag) =>
        toRows(matrix).map((row) => row.slice(lag * width, (lag + 1) * width)),
      ),
    ),
  };
}
