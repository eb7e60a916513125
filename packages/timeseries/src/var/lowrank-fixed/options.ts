import { option, type ResolvedOptions } from "@breakline/core";
import { lowRankOptions } from "../shared/lowrank/options.js";
import { fusedOptions } from "../shared/sparse/options.js";

export const fixedOptions = {
  blockSize: option.integer({
    description: "Rows that share their sparse part in the fused lasso. By default √rows / 2.",
    min: 1,
  }),
  rank: option.integer({
    description:
      "The rank of the reported low-rank part. By default it follows from `rankPenalty`.",
    min: 0,
  }),
  sharedLowRank: option.boolean({
    description: "Report one low-rank part for all segments, instead of refitting it in each.",
    default: true,
    advanced: true,
  }),
  ...fusedOptions,
  ...lowRankOptions,
  rankPenalty: option.number({
    description: `${lowRankOptions.rankPenalty.description} auto chooses it for the reported fit on every fifth row, and is the default except under the paper preset.`,
    above: 0,
    or: ["auto"],
    tuned: true,
  }),
};

export type FixedOptions = ResolvedOptions<typeof fixedOptions>;
