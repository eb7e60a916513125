import { invalidOption } from "@breakline/core";
import { mean } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { annotatorLists, tidyChangePoints } from "./change-points.js";
import type { ChangePoints, Truth } from "./change-points.js";

export const DEFAULT_MARGIN = 5;

export interface MatchOptions {
  /** The most rows by which a found change may miss a true one; 5 where absent. */
  readonly margin?: number;
  /**
   * Counts row 0 as a change in every list, as van den Burg and Williams do in "An Evaluation of
   * Change Point Detection Algorithms".
   */
  readonly countStart?: boolean;
}

export interface PrecisionRecall {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
}

type Match = [truePoint: number, foundPoint: number];

function matchSorted(truth: ChangePoints, found: ChangePoints, margin: number): Match[] {
  if (!(margin >= 0)) throw invalidOption("margin", margin, "a number (at least 0)");
  const used = new Uint8Array(found.length);
  const matches: Match[] = [];
  for (const point of truth) {
    let after = countBelow(found, point);
    let before = after - 1;
    while (used[before]) before--;
    while (used[after]) after++;
    const early = before >= 0 ? point - found[before] : Infinity;
    const late = after < found.length ? found[after] - point : Infinity;
    const distance = Math.min(early, late);
    if (distance > margin || distance === Infinity) continue;
    const nearest = early <= late ? before : after;
    used[nearest] = 1;
    matches.push([point, found[nearest]]);
  }
  return matches;
}

/**
 * Pairs true and found changes one to one. Each true change, in rising order, takes the nearest
 * unused found change within the margin, the earlier on a tie.
 */
export function matchChanges(
  truth: ChangePoints,
  found: ChangePoints,
  margin = DEFAULT_MARGIN,
): Match[] {
  return matchSorted(tidyChangePoints(truth, "true"), tidyChangePoints(found, "found"), margin);
}

/**
 * Precision is measured against all annotators' changes together, and recall is the mean over
 * annotators. Finding nothing has precision 1, and where there is nothing to find recall is 1.
 *
 * @example
 * precisionRecall([50], [48, 90]).precision; // => 0.5
 */
export function precisionRecall(
  truth: Truth,
  found: ChangePoints,
  { margin = DEFAULT_MARGIN, countStart = false }: MatchOptions = {},
): PrecisionRecall {
  const start = countStart ? [0] : [];
  const lists = annotatorLists(truth).map((list) => [...start, ...list]);
  const points = [...start, ...tidyChangePoints(found, "found")];
  const matchedShare = (list: ChangePoints, total: number): number => {
    const matched = matchSorted(list, points, margin).length;
    return total === 0 ? 1 : matched / total;
  };

  const union = [...new Set(lists.flat())].sort((left, right) => left - right);
  const precision = matchedShare(union, points.length);
  const recall = mean(lists.map((list) => matchedShare(list, list.length)));
  const f1 = precision + recall === 0 ? 0 : (2 * precision * recall) / (precision + recall);
  return { precision, recall, f1 };
}
