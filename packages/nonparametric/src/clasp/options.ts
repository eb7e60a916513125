import { option, type ResolvedOptions } from "@breakline/core";

export const claspOptions = {
  window: option.integer({
    description:
      "The rows in each shape that is compared. By default, the fewest whose mean, sd and range are nearly those of the whole series.",
    min: 4,
  }),
  threshold: option.number({
    description:
      "What a split's rank-sum statistic must exceed, once corrected for overlap: higher gives fewer changes.",
    default: 20,
    min: 0,
  }),
  changes: option.integer({
    description: "Find this many changes, whatever the test says.",
    min: 0,
  }),
  maxChanges: option.integer({ description: "Find at most this many changes.", min: 0 }),
  minSize: option.integer({
    description: "The fewest rows in a segment, at least two windows. By default, five windows.",
    min: 8,
  }),
  band: option.integer({
    description:
      "Compare only shapes within this many rows of each other. By default, all up to 100,000 rows; beyond that, 20,000 rows or 40 times `minSize`.",
    min: 32,
    advanced: true,
    tuned: true,
  }),
  preset: option.choice({
    description: "The published test: an uncorrected p-value of at most 1e-15.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type ClaspOptions = ResolvedOptions<typeof claspOptions>;
