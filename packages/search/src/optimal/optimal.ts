import { defineSearch } from "../frame/define-search.js";
import { checkSweepRows } from "./bounded-sweep.js";
import { prunesFunctionally } from "./engine.js";
import { segmentOptimally } from "./segment-optimally.js";

/**
 * The segmentation with the least penalised cost, or the least cost for a number of changes.
 *
 * @example
 * optimal([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30]).changePoints; // => [ 6 ]
 */
export const optimal = defineSearch({
  id: "optimal",
  aliases: ["pelt"],
  summary: "The exactly optimal segmentation under any cost, in near-linear time",
  citation:
    'Killick, Fearnhead and Eckley, "Optimal detection of changepoints with a linear computational cost"',
  options: {},
  avoidsEvaluate: prunesFunctionally,
  checkRows: (problem, rows) => void (prunesFunctionally(problem) || checkSweepRows(problem, rows)),
  search: (problem, goal) => ({
    ...segmentOptimally(problem, goal),
    exact: problem.cost.slack === undefined,
  }),
});
