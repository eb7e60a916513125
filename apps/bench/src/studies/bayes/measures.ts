import type { ChangeSet } from "@breakline/bayes";
import type { Detection } from "@breakline/core";
import { mean, standardDeviation } from "@breakline/core-stats";
import { matchChanges } from "@breakline/evaluate/internal";
import { share } from "../../harness/study.js";
import { percent, rate } from "../../harness/table.js";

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

/** The mean, with its standard error in brackets. */
export function estimate(values: readonly number[], digits = 2): string {
  if (values.length === 0) return "-";
  const error = standardDeviation(values) / Math.sqrt(values.length);
  return `${mean(values).toFixed(digits)} (${error.toFixed(digits)})`;
}

export function shortfall(outcomes: readonly Outcome[]): string {
  return estimate(outcomes.map(({ truth, found }) => truth.length - found.length));
}

export function exactCount(outcomes: readonly Outcome[]): string {
  return rate(
    share(outcomes, ({ truth, found }) => truth.length === found.length),
    outcomes.length,
  );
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
    sizes.length === 0 ? "-" : mean(sizes).toFixed(1),
    estimate(covered),
    percent(share(outcomes, ({ converged }) => converged)),
    rate(
      share(outcomes, ({ falseAlarm }) => falseAlarm),
      outcomes.length,
    ),
  ];
}
