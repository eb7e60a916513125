import { option, type OptionsInput, type ResolvedOptions } from "@breakline/core";
import { sharedOptions } from "../options.js";

export const bultmOptions = {
  ...sharedOptions,
  knots: option.integer({
    description:
      "How many quantiles of the event times are knots. By default 6, or 5 where most times are censored.",
    min: 2,
    max: 30,
  }),
  splineRate: option.number({
    description: "The rate of the exponential prior on each spline coefficient.",
    default: 1,
    min: 1e-4,
    max: 100,
  }),
};

export type BultmOptions = OptionsInput<typeof bultmOptions>;
export type BultmSettings = ResolvedOptions<typeof bultmOptions>;
