import { defineCost, type CostDefinition, type CostFactory } from "@breakline/core";
import type { OptionSchema, SegmentParameters } from "@breakline/core";

/** A segment of a regression, in the user's units. */
export interface RegressionFit extends SegmentParameters {
  /** Absent where the model has none, or has several responses. */
  readonly intercept?: number;
}

export const defineRegressionCost: <Schema extends OptionSchema>(
  definition: CostDefinition<Schema, RegressionFit>,
) => CostFactory<Schema, RegressionFit> = defineCost;
