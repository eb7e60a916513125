import { segmentBounds } from "@breakline/core";
import { mean, sum } from "@breakline/core-stats";
import { gamma, rank } from "@breakline/costs";
import type { Rules } from "../signal/rules.js";
import { bestAmong, segment, type Search } from "../signal/search.js";

/** A spread cannot be told from fewer rows. */
const LEAST_ROWS = 12;
/** The tails are measured within blocks this long, so that changes in spread do not add to them. */
const BLOCK = 40;
/** No segment's variance is taken to be under this share of the mean, which bounds the weights. */
const LEAST_SHARE = 1e-4;
/** The same for the sd, where it follows the level. */
const LEAST_LINKED_SHARE = 0.1;

/** Squares are skewed, so chance gains from them have a longer tail than those from levels. */
const SPREAD_PREMIUM = 1.15;
/** The share of its price that a change must also earn by ranks, which are less efficient. */
const RANK_SHARE = 0.75;
/** Noise is taken to follow the level where that saves this much, as chance does once in a hundred. */
const LINK_PRICE = 6.6;

/** How the variance of a column's innovations moves. */
export interface Spread {
  readonly search: Search;
  readonly changePoints: readonly number[];
  /** Each row's inverse variance, up to a factor; absent where the variance is constant. */
  readonly weights?: Float64Array;
  /** Whether the sd rises or falls in step with the level, which is then no change of its own. */
  readonly followsLevel: boolean;
}

/** The variance of the squares over their squared mean: 2 for normal noise, and more for heavy tails. */
function dispersionOf(squares: Float64Array): number {
  const blocks = Math.max(1, Math.floor(squares.length / BLOCK));
  let total = 0;
  for (let block = 0; block < blocks; block++) {
    const end = block + 1 < blocks ? (block + 1) * BLOCK : squares.length;
    let first = 0;
    let second = 0;
    for (let row = block * BLOCK; row < end; row++) {
      first += squares[row];
      second += squares[row] * squares[row];
    }
    // Scaled so that normal noise has a kurtosis of 3 in blocks of any length.
    total += ((end - block * BLOCK + 2) * second) / (first * first);
  }
  // Blocks hide more of the excess the heavier the tails are, hence the factor.
  return 2 + 2 * Math.max(0, total / blocks - 3);
}

/**
 * Variances whose square root (for `power` 2, as with percentage errors) or whose own value (for 1,
 * as with counts) is a straight line in the level. By reweighted least squares.
 */
function variancesByLevel(squares: Float64Array, levels: Float64Array, power: 1 | 2): Float64Array {
  const sizes = power === 2 ? squares.map(Math.sqrt) : squares;
  const typical = mean(sizes);
  const expected = new Float64Array(sizes.length).fill(typical);
  for (let round = 0; round < 3; round++) {
    let [total, x, y, xx, xy] = [0, 0, 0, 0, 0];
    for (let row = 0; row < expected.length; row++) {
      const weight = 1 / (expected[row] * expected[row]);
      total += weight;
      x += weight * levels[row];
      y += weight * sizes[row];
      xx += weight * levels[row] * levels[row];
      xy += weight * levels[row] * sizes[row];
    }
    const slope = (xy - (x * y) / total) / (xx - (x * x) / total) || 0;
    for (let row = 0; row < expected.length; row++) {
      const fitted = y / total + slope * (levels[row] - x / total);
      expected[row] = Math.max(LEAST_LINKED_SHARE * typical, fitted);
    }
  }
  return power === 2 ? expected.map((sd) => sd * sd) : expected;
}

/** The variances by level that fit best, where any fit better than a constant. */
function bestLink(squares: Float64Array, levels: Float64Array, shape: number): Float64Array | undefined {
  const deviance = (variances: Float64Array): number => {
    let ratios = 0;
    for (let row = 0; row < squares.length; row++) ratios += squares[row] / variances[row];
    return 2 * shape * (sumOfLogs(variances) + squares.length * Math.log(ratios / squares.length));
  };
  let least = 2 * shape * squares.length * Math.log(mean(squares)) - LINK_PRICE;
  let best: Float64Array | undefined;
  for (const power of [1, 2] as const) {
    const variances = variancesByLevel(squares, levels, power);
    const own = deviance(variances);
    if (own < least) [best, least] = [variances, own];
  }
  return best;
}

function sumOfLogs(values: Float64Array): number {
  let total = 0;
  for (let row = 0; row < values.length; row++) total += Math.log(values[row]);
  return total;
}

/**
 * Steps in the squares, by a gamma likelihood whose shape allows for the tails. Ties and wild
 * tails still mislead it, so each step must also show in the ranks, which assume nothing.
 */
function findSteps(squares: Float64Array, shape: number, rules: Rules): Steps {
  const rows = squares.length;
  const series = { rows, columns: [{ name: "squares", values: squares }] };
  const cost = gamma({ shape }).prepare(series);
  const search = { cost, rows, minSize: Math.max(LEAST_ROWS, rules.minSize) };
  const price = rules.changePrice * SPREAD_PREMIUM;
  let changePoints = segment(search, price);
  if (changePoints.length > 0) {
    const byRanks = { ...search, cost: rank().prepare(series) };
    changePoints = bestAmong(byRanks, changePoints, RANK_SHARE * price);
    changePoints = bestAmong(search, changePoints, price);
  }
  const costs = segmentBounds(changePoints, rows).map(([start, end]) => cost.evaluate(start, end));
  return { squares, search, changePoints, score: sum(costs) + price * changePoints.length };
}

interface Steps {
  readonly squares: Float64Array;
  readonly search: Search;
  readonly changePoints: readonly number[];
  readonly score: number;
}

function weightsOf({ squares, changePoints }: Steps, variances?: Float64Array): Float64Array {
  const weights = new Float64Array(squares.length);
  for (const [start, end] of segmentBounds(changePoints, squares.length)) {
    weights.fill(1 / mean(squares.subarray(start, end)), start, end);
  }
  return variances ? weights.map((weight, row) => weight / variances[row]) : weights;
}

/**
 * Finds the changes in the spread of `innovations`. Where `levels` gives a level that moves between
 * changes, noise that grows with it competes, so that it is not cut into a staircase.
 */
export function fitSpread(
  innovations: Float64Array,
  floor: number,
  levels: Float64Array | undefined,
  rules: Rules,
): Spread {
  const squares = innovations.map((innovation) => innovation * innovation);
  const least = floor + LEAST_SHARE * mean(squares);
  for (let row = 0; row < squares.length; row++) squares[row] += least;
  const shape = 1 / dispersionOf(squares);
  const plain = findSteps(squares, shape, rules);
  const variances = levels && bestLink(squares, levels, shape);
  if (variances) {
    const relative = squares.map((square, row) => square / variances[row]);
    const linked = findSteps(relative, shape, rules);
    if (linked.score + 2 * shape * sumOfLogs(variances) + LINK_PRICE < plain.score) {
      return { ...linked, weights: weightsOf(linked, variances), followsLevel: true };
    }
  }
  const weights = plain.changePoints.length > 0 ? weightsOf(plain) : undefined;
  return { ...plain, weights, followsLevel: false };
}
