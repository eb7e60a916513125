import type { ChangeSet } from "@breakline/bayes";
import type { Detection } from "@breakline/core";
import { matchChanges } from "@breakline/evaluate/internal";
import { estimate, rateOf } from "../../harness/table.js";

/** One replicate: what was found with the changes in, and on the same design without them. */
export interface Outcome {
  readonly truth: readonly number[];
  readonly found: readonly number[];
  readonly sets: readonly ChangeSet[];
  readonly converged: boolean;
  readonly falseAlarm: boolean;
}

export function outcomeOf(
  truth: readonly number[],
  result: Detection,
  unchanged: Detection,
): Outcome {
  const details: { credibleSets?: ChangeSet[]; locationSets?: ChangeSet[]; converged?: boolean } =
    result.details;
  return {
    truth,
    found: result.changePoints,
    sets: details.credibleSets ?? details.locationSets ?? [],
    converged: details.converged ?? true,
    falseAlarm: unchanged.changePoints.length > 0,
  };
}

export function shortfall(outcomes: readonly Outcome[]): string {
  return estimate(outcomes.map(({ truth, found }) => truth.length - found.length));
}

export function exactCount(outcomes: readonly Outcome[]): string {
  return rateOf(outcomes, ({ truth, found }) => truth.length === found.length);
}

export const SET_HEADER = ["set size", "coverage", "converged", "false alarms"];

/** Coverage is among the true changes that were found to within `margin` rows. */
export function setFigures(outcomes: readonly Outcome[], margin: number): string[] {
  const sizes = outcomes.flatMap(({ sets }) => sets.map(({ size }) => size));
  const covered = outcomes.flatMap(({ truth, found, sets }) =>
    (sets.length === 0 ? [] : matchChanges(truth, found, margin)).map(([point, near]) =>
      Number(sets[found.indexOf(near)].spans.some(([low, high]) => low <= point && point <= high)),
    ),
  );
  return [
    estimate(sizes, 1),
    estimate(covered),
    rateOf(outcomes, ({ converged }) => converged),
    rateOf(outcomes, ({ falseAlarm }) => falseAlarm),
  ];
}
