export { detectors } from "./catalogue.js";
export { capa, type CapaDetails } from "./capa/capa.js";
export type { Baseline } from "./capa/baseline.js";
export type { Episode } from "./capa/describe.js";
export { cpop, type CpopDetails } from "./cpop/cpop.js";
export { binseg, seeded, wbs } from "./greedy/binary-segmentation.js";
export { bottomUp } from "./greedy/bottom-up.js";
export { slidingWindow } from "./greedy/window.js";
export { mid, type MidDetails } from "./mid/mid.js";
export { focus } from "./online/focus.js";
export { optimal } from "./optimal/optimal.js";
export {
  pathOptions,
  penaltyPath,
  type PathStep,
  type PenaltyPath,
} from "./optimal/penalty-path.js";

// The parts from which other detectors are built.
export { fitBrokenLine } from "./broken-line.js";
export { defineSearch, type SearchDetails, type SearchResult } from "./frame/define-search.js";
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
export { segmentOptimally } from "./optimal/segment-optimally.js";
export { namedPenalty, PENALTY_NAMES, type Penalty, type PenaltyName } from "./penalty.js";
export { createProblem, segmentationCost, splitGain } from "./problem.js";
export type { Goal, Problem, ProblemSettings } from "./problem.js";
