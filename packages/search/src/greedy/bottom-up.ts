import TinyQueue from "tinyqueue";
import { defineSearch } from "../frame/define-search.js";
import { splitGain, type Problem } from "../problem.js";
import { relocate, type Split } from "./best-split.js";
import { refineOption } from "./binary-segmentation.js";
import { takeBestPrefix } from "./select.js";

const MERGES_BETWEEN_REPORTS = 1024;

/** Halves every piece until none has room for two segments. */
function finestGrid({ rows, minSize }: Problem): number[] {
  const grid: number[] = [];
  function halve(start: number, end: number): void {
    if (end - start < 2 * minSize) return;
    const middle = (start + end) >> 1;
    halve(start, middle);
    grid.push(middle);
    halve(middle, end);
  }
  halve(0, rows);
  return grid;
}

/** Removes the weakest change until none is left, and lists them from the last removed. */
function strongestFirst(problem: Problem): Split[] {
  const grid = finestGrid(problem);
  // A linked list of the changes that remain; a removed one has -1 for its neighbours.
  const previous = new Int32Array(problem.rows + 1);
  const next = new Int32Array(problem.rows + 1);
  grid.forEach((index, i) => {
    previous[index] = grid[i - 1] ?? 0;
    next[index] = grid[i + 1] ?? problem.rows;
  });
  function priced(index: number): Split {
    const [start, end] = [previous[index], next[index]];
    return { start, end, index, gain: splitGain(problem, start, index, end) };
  }

  const queue = new TinyQueue(grid.map(priced), (a, b) => a.gain - b.gain || b.index - a.index);
  const removed: Split[] = [];
  for (let weakest = queue.pop(); weakest; weakest = queue.pop()) {
    const { start, end, index } = weakest;
    if (previous[index] !== start || next[index] !== end) continue;
    if (removed.length % MERGES_BETWEEN_REPORTS === 0)
      problem.progress(removed.length / grid.length);
    removed.push(weakest);
    next[start] = end;
    previous[end] = start;
    previous[index] = next[index] = -1;
    if (start > 0) queue.push(priced(start));
    if (end < problem.rows) queue.push(priced(end));
  }
  return removed.reverse();
}

/**
 * Starts from the finest segmentation and merges to the end, then keeps the stage with the least
 * penalised cost. Stopping at the first costly merge would keep pairs that only prop each other up.
 *
 * @example
 * bottomUp([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30]).changePoints; // => [ 6 ]
 */
export const bottomUp = defineSearch({
  id: "bottom-up",
  summary: "Greedy merging of neighbouring segments, from the finest grid",
  citation: 'Keogh, Chu, Hart and Pazzani, "An online algorithm for segmenting time series"',
  options: { refine: refineOption },
  search(problem, goal, { refine }) {
    const found = takeBestPrefix(strongestFirst(problem), goal);
    return refine ? { ...found, changePoints: relocate(problem, found.changePoints) } : found;
  },
});
