import { option, type Series } from "@breakline/core";
import { mad } from "@breakline/core-stats";
import { hasHeavyTails, normalScores, standardise } from "@breakline/core-stats/internal";

export const tailOptions = {
  normalScores: option.boolean({
    description:
      "Replace each column by the normal quantiles of its ranks. By default, where the tails look heavy, except under the paper preset.",
  }),
  preset: option.choice({
    description: "The published rule takes the values as they are, whatever their tails.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export interface GaussianColumns {
  /** With mean 0 and variance 1. */
  readonly units: Float64Array[];
  /** What a unit is in the user's units. */
  readonly scales: number[];
  readonly isScored: boolean;
  /** To follow the method's explanation. */
  readonly note: string;
}

/** Under heavy tails, every large row would look like a change of covariance. */
export function gaussianColumns(
  { columns }: Series,
  options: { readonly normalScores?: boolean; readonly preset: "default" | "paper" },
): GaussianColumns {
  const isScored = options.normalScores ?? (options.preset !== "paper" && hasHeavyTails(columns));
  const plain = columns.map(({ values }) => standardise(values));
  return {
    units: columns.map(
      ({ values }, j) => (isScored ? standardise(normalScores(values)) : plain[j]).values,
    ),
    scales: columns.map(({ values }, j) => (isScored && mad(values)) || plain[j].scale),
    isScored,
    note: isScored ? " The columns were replaced by their normal scores." : "",
  };
}
