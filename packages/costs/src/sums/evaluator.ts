import type { PreparedCost } from "@breakline/core";

/** The part of a prepared cost that computes. */
export type Evaluator = Pick<
  PreparedCost,
  "evaluate" | "evaluateStarts" | "evaluateEnds" | "runningSums"
>;

/** A column to be read as (value − centre) / scale, which spares a copy. */
export interface ScaledColumn {
  readonly values: Float64Array;
  readonly centre: number;
  readonly scale: number;
}

/** An evaluator's methods as plain functions, which can be spread into a prepared cost. */
export function bound(evaluator: Evaluator): Evaluator {
  return {
    evaluate: evaluator.evaluate.bind(evaluator),
    evaluateStarts: evaluator.evaluateStarts?.bind(evaluator),
    evaluateEnds: evaluator.evaluateEnds?.bind(evaluator),
  };
}
