import type { Detection, Series } from "@breakline/core";
import { mean, type Random } from "@breakline/core-stats";
import { replicate } from "../../harness/study.js";
import { estimate, rateOf } from "../../harness/table.js";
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
  return rateOf(outcomes, hasRightCount);
}

/** The mean of `loss` over the changes of the runs with the right count. */
export function meanError(
  outcomes: readonly Outcome[],
  loss: (rows: number) => number = Math.abs,
): string {
  const errors = outcomes
    .filter(hasRightCount)
    .map(({ truth, found }) => mean(truth.map((index, k) => loss(found[k] - index))));
  return estimate(errors);
}

export function alarmRate(outcomes: readonly Outcome[]): string {
  return rateOf(outcomes, ({ found }) => found.length > 0);
}

/** On the plan's first segment alone. */
export function falseAlarms(
  replicates: number,
  plan: Plan,
  detect: (series: Series) => Detection,
): string {
  return alarmRate(runPlan(replicates, (random) => withoutChange(plan(random)), detect));
}
