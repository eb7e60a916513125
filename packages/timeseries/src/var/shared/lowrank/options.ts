import { option, type ResolvedOptions } from "@breakline/core";
import { sparseOptions } from "../sparse/options.js";

/** The options of the methods whose segments are a low-rank matrix plus a sparse one. */
export const lowRankOptions = {
  rankPenalty: option.number({
    description:
      "The penalty on the low-rank part, as a multiple of what noise alone reaches: lower gives a higher rank.",
    above: 0,
    default: 1,
    tuned: true,
  }),
  bound: option.number({
    description:
      "The largest standardised entry of the low-rank part, which keeps it from copying single effects.",
    above: 0,
    or: ["none"],
    default: 0.25,
    advanced: true,
  }),
  preset: sparseOptions.preset,
};

export type LowRankOptions = ResolvedOptions<typeof lowRankOptions>;
