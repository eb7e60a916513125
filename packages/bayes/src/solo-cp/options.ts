import { option, type ResolvedOptions } from "@breakline/core";
import { spikeSlabOptions } from "../spike-slab/levels.js";

export const soloCpOptions = {
  ...spikeSlabOptions,
  backgroundVariance: option.number({
    description:
      "The variance of the level's steps at all other rows, over that of the noise. By default, scans at three values are pooled.",
    min: 0,
    max: 1e30,
    advanced: true,
  }),
  single: option.boolean({
    description: "Assume that there is exactly one change, and locate it.",
    default: false,
  }),
  preset: option.choice({
    description:
      "The published rule makes one scan, with noise from a cross-validated fused lasso and a background variance in the data's own units.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type SoloCpOptions = ResolvedOptions<typeof soloCpOptions>;
