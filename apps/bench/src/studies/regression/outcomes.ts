import type { Detection, Series } from "@breakline/core";
import { mean, type Random } from "@breakline/core-stats";
import { replicate, share } from "../../harness/study.js";
import { rate } from "../../harness/table.js";
import { drawRegression, withoutChange, type RegressionDesign } from "./designs.js";

export interface Outcome {
  readonly truth: readonly number[];
  readonly found: readonly number[];
}

export type Plan = (random: Random) => RegressionDesign;

export function runPlan(
  replicates: number,
  plan: Plan,
  detect: (series: Series) => Detection,
): Outcome[] {
  return replicate(replicates, (random) => {
    const design = plan(random);
    return {
      truth: design.changePoints,
      found: detect(drawRegression(design, random)).changePoints,
    };
  });
}

const hasRightCount = ({ truth, found }: Outcome): boolean => found.length === truth.length;

export function rightCount(outcomes: readonly Outcome[]): string {
  return rate(share(outcomes, hasRightCount), outcomes.length);
}

/** The mean of |error|^`power` over the changes of the runs with the right count. */
export function meanError(outcomes: readonly Outcome[], power = 1): number {
  const errors = outcomes
    .filter(hasRightCount)
    .flatMap(({ truth, found }) => truth.map((index, k) => Math.abs(found[k] - index) ** power));
  return errors.length > 0 ? mean(errors) : NaN;
}

export function alarmRate(outcomes: readonly Outcome[]): string {
  return rate(
    share(outcomes, ({ found }) => found.length > 0),
    outcomes.length,
  );
}

/** On the plan's first segment alone. */
export function falseAlarms(
  replicates: number,
  plan: Plan,
  detect: (series: Series) => Detection,
): string {
  return alarmRate(runPlan(replicates, (random) => withoutChange(plan(random)), detect));
}
