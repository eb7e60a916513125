import { option } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { defineSearch, type SearchResult } from "../frame/define-search.js";
import { createProblem, stepOf, type Goal, type Problem } from "../problem.js";
import { bestSplit, relocate, type Split } from "./best-split.js";
import { randomIntervals, seededIntervals, type Interval } from "./intervals.js";
import {
  leastPromisingGain,
  takeBestPrefix,
  takeWhileWorthwhile,
  withOverallGains,
} from "./select.js";
import { splitsInOrder } from "./split-order.js";

const SCANNING_SHARE = 0.9;
const ROWS_BETWEEN_REPORTS = 50_000;

export const refineOption = option.boolean({
  description: "Afterwards, move each change to the best row between its neighbours.",
  default: true,
  advanced: true,
});

function searchIntervals(
  problem: Problem,
  goal: Goal,
  intervals: readonly Interval[],
  refine: boolean,
): SearchResult {
  // Length terms would favour short intervals, so candidates are ranked without them.
  const plain = createProblem({ ...problem, lengthWeight: 0 });
  const leastGain = leastPromisingGain(goal);
  const work = intervals.reduce((total, [start, end]) => total + end - start, 0);
  const local: Split[] = [];
  let scanned = 0;
  let nextReport = 0;
  for (const [start, end] of intervals) {
    if (scanned >= nextReport) {
      problem.progress((SCANNING_SHARE * scanned) / work);
      nextReport = scanned + ROWS_BETWEEN_REPORTS;
    }
    const split = bestSplit(plain, start, end);
    if (split && split.gain > leastGain) local.push(split);
    scanned += end - start;
  }
  const splits = splitsInOrder(stepOf(plain, SCANNING_SHARE, 1), local);
  const found = takeBestPrefix(withOverallGains(problem, splits, goal), goal);
  return refine ? { ...found, changePoints: relocate(problem, found.changePoints) } : found;
}

/**
 * Splits where the cost falls most, then splits the parts.
 *
 * @example
 * binseg([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30]).changePoints; // => [ 6 ]
 */
export const binseg = defineSearch({
  id: "binseg",
  summary: "Binary segmentation: quick and greedy; it can miss short episodes",
  citation:
    'Scott and Knott, "A Cluster Analysis Method for Grouping Means in the Analysis of Variance"',
  options: {},
  search: (problem, goal) => takeWhileWorthwhile(splitsInOrder(problem), goal),
});

/**
 * Binary segmentation that also looks within random intervals.
 *
 * @example
 * wbs([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30]).changePoints; // => [ 6 ]
 */
export const wbs = defineSearch({
  id: "wbs",
  summary: "Wild binary segmentation: greedy splits within random intervals",
  citation: 'Fryzlewicz, "Wild binary segmentation for multiple change-point detection"',
  options: {
    intervals: option.integer({
      description: "How many intervals to draw.",
      default: 5000,
      min: 0,
      max: 1e7,
    }),
    refine: refineOption,
  },
  search(problem, goal, { intervals, refine }, { seed }) {
    const drawn = randomIntervals(problem.rows, intervals, createRandom(seed));
    return searchIntervals(problem, goal, drawn, refine);
  },
});

/**
 * Binary segmentation that also looks within a fixed set of intervals of every scale.
 *
 * @example
 * seeded([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30]).changePoints; // => [ 6 ]
 */
export const seeded = defineSearch({
  id: "seeded",
  summary: "Seeded binary segmentation: greedy splits within intervals of every scale",
  citation:
    'Kovács, Li, Bühlmann and Munk, "Seeded binary segmentation: a general methodology for fast and optimal changepoint detection"',
  options: {
    decay: option.number({
      description: "The ratio of one layer's interval length to that of the layer before.",
      default: Math.SQRT1_2,
      min: 0.5,
      max: 0.95,
      advanced: true,
    }),
    shortest: option.integer({
      description: "The fewest rows in an interval.",
      default: 10,
      min: 2,
      advanced: true,
    }),
    refine: refineOption,
  },
  search(problem, goal, { decay, shortest, refine }) {
    const intervals = seededIntervals(problem.rows, decay, Math.max(shortest, 2 * problem.minSize));
    return searchIntervals(problem, goal, intervals, refine);
  },
});
