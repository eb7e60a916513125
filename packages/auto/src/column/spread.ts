import { segmentBounds, type PreparedCost } from "@breakline/core";
import { countBelow, mean, standardise, sum } from "@breakline/core-stats";
import { gamma, mean as meanCost } from "@breakline/costs";
import { sampleRows } from "../sample.js";
import type { Rules } from "../signal/rules.js";
import { bestAmong, segment, type Search } from "../signal/search.js";
import { bestLink, LINK_PRICE, sumOfLogs } from "./level-link.js";

/** A spread cannot be told from fewer rows. */
const LEAST_ROWS = 12;
/** The tails are measured within blocks this long, so that changes in spread do not add to them. */
const BLOCK = 40;
/** No segment's variance is taken to be under this share of the mean, which bounds the weights. */
const LEAST_SHARE = 1e-4;

/** Squares are skewed, so chance gains from them have a longer tail than those from levels. */
const SPREAD_PREMIUM = 1.15;
/** The share of its price that a change must also earn by ranks, which are less efficient. */
const RANK_SHARE = 0.75;
const RANKED_AGAINST = 256;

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

/** Squared error in the ranks. Ranking against a sample is as good for this, and far quicker. */
function rankCost(squares: Float64Array): PreparedCost {
  const sample = sampleRows(squares.length, (row) => squares[row], RANKED_AGAINST).sort();
  const { values } = standardise(squares.map((square) => countBelow(sample, square)));
  return meanCost({ noise: 1 }).prepare({
    rows: values.length,
    columns: [{ name: "ranks", values }],
  });
}

/**
 * Steps in the squares, by a gamma likelihood whose shape allows for the tails. Ties and wild
 * tails still mislead it, so each step must also show in the ranks, which assume nothing.
 */
function findSteps(squares: Float64Array, shape: number, rules: Rules): Steps {
  const rows = squares.length;
  const cost = gamma({ shape }).prepare({ rows, columns: [{ name: "squares", values: squares }] });
  const search = { cost, rows, minSize: Math.max(LEAST_ROWS, rules.minSize) };
  const price = rules.changePrice * SPREAD_PREMIUM;
  let changePoints = segment(search, price);
  if (changePoints.length > 0) {
    const byRanks = { ...search, cost: rankCost(squares) };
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
