// For Breakline's other packages alone: any of this may change in any release.
export { fitBrokenLine } from "./broken-line.js";
export { defineSearch, type SearchResult } from "./frame/define-search.js";
export { describeSegmentation, FIRM_ROWS } from "./frame/describe.js";
export { searchOptions } from "./frame/options.js";
export { prepareSearch } from "./frame/prepare.js";
export { bestSplit, relocate, type Split } from "./greedy/best-split.js";
export { randomIntervals, seededIntervals, type Interval } from "./greedy/intervals.js";
export { splitsInOrder } from "./greedy/split-order.js";
export { assessSegmentation } from "./inference/assess.js";
export { searchedPValue, type SearchedChange } from "./inference/evidence.js";
export { locationInterval } from "./inference/interval.js";
export { rankMovedColumns } from "./inference/moved-columns.js";
export { pathOptions } from "./optimal/penalty-path.js";
export { segmentOptimally } from "./optimal/segment-optimally.js";
export { namedPenalty, PENALTY_NAMES } from "./penalty.js";
export { createProblem, segmentationCost, splitGain } from "./problem.js";
export type { Goal, Problem, ProblemSettings } from "./problem.js";
