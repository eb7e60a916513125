import { option, type OptionsInput, type ResolvedOptions } from "@breakline/core";
import { clusterOptions } from "../slope-clustering/options.js";

export const slopeTestOptions = {
  ...clusterOptions,
  alpha: option.number({
    description: "The level of the test; one less it is the confidence of the intervals.",
    default: 0.05,
    above: 0,
    below: 1,
  }),
  minClusterSize: option.integer({
    description: "Leave out clusters with fewer rows.",
    default: 10,
    min: 1,
  }),
  includeOutliers: option.boolean({
    description: "Test the outlier clusters together, as one more region.",
    default: true,
  }),
  scan: option.boolean({
    description:
      "Allow for the split having been searched for. By default, where the changes come as a Detection.",
  }),
  minSize: option.integer({
    description: "The fewest rows on a side in the scan. By default a twentieth, and at least 10.",
    min: 1,
  }),
  permutations: option.integer({
    description: "The shuffles for a scan, or for dependent rows.",
    default: 999,
    min: 1,
    max: 100_000,
  }),
  blockSize: option.integer({
    description: "Shuffle blocks of this many rows. By default 1, unless neighbours are alike.",
    min: 1,
  }),
};

export type SlopeTestOptions = OptionsInput<typeof slopeTestOptions>;
export type SlopeTestSettings = ResolvedOptions<typeof slopeTestOptions>;
