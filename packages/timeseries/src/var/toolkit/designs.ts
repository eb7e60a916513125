// The generators of Safikhani and Shojaie's and of Bai's simulations.
import { fromRows, multiply, toRows } from "@breakline/core-linalg";
import type { Random } from "@breakline/core-stats";
import { varPattern } from "./patterns.js";
import { transitionRadius } from "./simulate.js";

type Square = number[][];

export interface VarRegime {
  readonly transition: Square;
  readonly lowRank?: Square;
}

export interface VarDesign {
  readonly rows: number;
  readonly changePoints: readonly number[];
  readonly noise: number | Square;
  regimes(random: Random): VarRegime[];
}

const RADIUS = 0.9;
const FACTOR_WEIGHTS = [0.5, 0.1, 0.05];

const scaled = (matrix: Square, factor: number): Square =>
  matrix.map((row) => row.map((cell) => factor * cell));
const added = (first: Square, second: Square, sign = 1): Square =>
  first.map((row, i) => row.map((cell, k) => cell + sign * second[i][k]));

const alternating = (count: number, first: number, second: number): number[] =>
  Array.from({ length: count }, (_, k) => (k % 2 === 0 ? first : second));

/**
 * Each column follows the next, with the `signals` in turn as the segments' weights.
 *
 * @example
 * drawVarDesign(chainDesign(200, 5, [120]), createRandom(1)).regimes.length; // => 2
 */
export function chainDesign(
  rows: number,
  columns: number,
  changePoints: number[],
  signals: readonly number[] = [-0.8, 0.8],
  noise: number | Square = 0.01,
): VarDesign {
  return {
    rows,
    changePoints,
    noise,
    regimes: () =>
      Array.from({ length: changePoints.length + 1 }, (_, k) => ({
        transition: varPattern({ columns, signal: signals[k % signals.length] }),
      })),
  };
}

/**
 * Chapter 2: one product of Gaussian factors, under a chain four times its largest entry that flips
 * its sign.
 *
 * @example
 * drawVarDesign(fixedFactorDesign(300, 10, [150], 2), createRandom(1)).series.rows; // => 300
 */
export function fixedFactorDesign(
  rows: number,
  columns: number,
  changePoints: number[],
  rank: number,
): VarDesign {
  function regimes(random: Random): VarRegime[] {
    const left = { rows: columns, columns: rank, data: random.normals(columns * rank) };
    const lowRank = toRows(
      multiply(left, fromRows(Array.from({ length: rank }, () => random.normals(columns)))),
    );
    const size = 4 * Math.max(...lowRank.map((row) => Math.max(...row.map(Math.abs))));
    const sums = alternating(changePoints.length + 1, -size, size).map((signal) =>
      added(lowRank, varPattern({ columns, signal })),
    );
    const factor = RADIUS / Math.max(...sums.map((sum) => transitionRadius([sum])));
    return sums.map((sum) => ({
      transition: scaled(sum, factor),
      lowRank: scaled(lowRank, factor),
    }));
  }
  return { rows, changePoints, noise: 0.01, regimes };
}

/**
 * Chapter 3, on 20 columns: factors from one basis, with the given ranks or random ones up to 3.
 *
 * @example
 * drawVarDesign(changingFactorDesign(300, [150], [1, 3]), createRandom(1)).series.rows; // => 300
 */
export function changingFactorDesign(
  rows: number,
  changePoints: number[],
  ranks?: number[],
): VarDesign {
  function regimes(random: Random): VarRegime[] {
    const seed = random.integer(2 ** 31);
    return alternating(changePoints.length + 1, -0.7, 0.8).map((signal, k) => {
      const factorWeights = FACTOR_WEIGHTS.slice(0, ranks?.[k] ?? 1 + random.integer(3));
      const sum = varPattern({ signal, factorWeights, seed });
      const factor = RADIUS / transitionRadius([sum]);
      return {
        transition: scaled(sum, factor),
        lowRank: scaled(added(sum, varPattern({ signal }), -1), factor),
      };
    });
  }
  return { rows, changePoints, noise: 0.01, regimes };
}
