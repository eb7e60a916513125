import { mean } from "@breakline/core-stats";
import { annotatorLists, checkRows, type ChangePoints, type Truth } from "./change-points.js";
import { hausdorff } from "./hausdorff.js";
import { adjustedRandIndex, covering, randIndex } from "./partitions.js";
import { precisionRecall, type MatchOptions, type PrecisionRecall } from "./precision-recall.js";

export interface Scores extends PrecisionRecall {
  readonly covering: number;
  /** In rows. */
  readonly hausdorff: number;
  readonly randIndex: number;
  readonly adjustedRandIndex: number;
}

/**
 * Every metric at once. With several annotators, the last four are means over them. The true
 * changes come first.
 *
 * @example
 * score([50], [48], 100).f1; // => 1
 */
export function score(
  truth: Truth,
  found: ChangePoints,
  rows: number,
  options: MatchOptions = {},
): Scores {
  checkRows(rows);
  const lists = annotatorLists(truth, rows);
  return {
    ...precisionRecall(lists, found, options),
    covering: covering(lists, found, rows),
    hausdorff: mean(lists.map((list) => hausdorff(list, found, rows))),
    randIndex: randIndex(lists, found, rows),
    adjustedRandIndex: adjustedRandIndex(lists, found, rows),
  };
}
