import { option, type ResolvedOptions } from "@breakline/core";
import { energyOptions } from "../energy/energy.js";
import { orFunction } from "../or-function.js";

/** The price of a segmentation, which is taken from its goodness of fit. */
export type SegmentationPenalty = (changePoints: readonly number[]) => number;

export const eAggloOptions = {
  blockSize: option.integer({
    description:
      "The rows in each initial block. By default the batches where `batch` is given, and otherwise 10 rows, or more to make 2,000 blocks.",
    min: 1,
  }),
  boundaries: option.numbers({
    description: "The first row of each initial block but the first, in place of `blockSize`.",
    min: 1,
  }),
  select: option.choice({
    description:
      "Keep the stage with the best goodness of fit (gof), or go on to drop its changes that are not significant (test, the default).",
    choices: ["test", "gof"],
  }),
  changes: option.integer({ description: "Keep the stage with this many changes.", min: 0 }),
  penalty: orFunction<number, SegmentationPenalty>(
    option.number({
      description:
        "What each change takes from the goodness of fit. The library also takes a function from the change points to their whole price.",
      default: 0,
      min: 0,
    }),
  ),
  alpha: option.number({
    description: "The significance level of each test: higher gives more changes.",
    default: 0.01,
    above: 0,
    below: 1,
  }),
  permutations: option.integer({
    description: "The shuffles in each test.",
    default: 199,
    min: 1,
    max: 1e6,
  }),
  refine: option.boolean({
    description:
      "Afterwards, move each change by up to two blocks to its best row, or to its best boundary where the blocks are your own.",
    default: true,
    advanced: true,
  }),
  cyclic: option.boolean({
    description: "Treat the last row as the neighbour of the first, for one period of a cycle.",
    default: false,
    advanced: true,
  }),
  ...energyOptions,
  preset: option.choice({
    description: "The published rule: raw columns, the best goodness of fit, and no refinement.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type EAggloOptions = ResolvedOptions<typeof eAggloOptions>;
