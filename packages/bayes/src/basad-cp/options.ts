import { option, type ResolvedOptions } from "@breakline/core";
import { samplerOptions } from "@breakline/core-stats/internal";
import { pruneOption } from "../shared/options.js";
import { spikeSlabOptions } from "../spike-slab/levels.js";

export const basadCpOptions = {
  ...spikeSlabOptions,
  family: option.choice({
    description: "The noise: normal, or Student's t with 4 degrees of freedom for outliers.",
    choices: ["gaussian", "student"],
    default: "gaussian",
  }),
  select: option.choice({
    aliases: ["selection"],
    recordedAs: "selection",
    description:
      "Report peaks with half a unit of probability within `radius` (mass, the default), single rows above one half (threshold), or the likeliest draw (map).",
    choices: ["mass", "threshold", "map"],
  }),
  blocks: option.integer({
    description:
      "Sample on the scaled sums of this many equal blocks of rows, then place each change at its best row.",
    min: 2,
    advanced: true,
  }),
  prune: pruneOption,
  ...samplerOptions,
  preset: option.choice({
    description:
      "The published rule has a prior probability of 0.1, selection by threshold, 5,000 sweeps, and noise from a cross-validated fused lasso.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type BasadCpOptions = ResolvedOptions<typeof basadCpOptions>;
