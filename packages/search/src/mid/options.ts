import { option, type ResolvedOptions } from "@breakline/core";

export const midOptions = {
  model: option.choice({
    description: "Look for steps in the mean, or for bends in a continuous line.",
    choices: ["mean", "slope"],
    default: "mean",
  }),
  norm: option.choice({
    description:
      "How columns are combined: max suits changes in few columns, l2 changes in most, and auto picks by the changes that max finds.",
    choices: ["auto", "max", "l2"],
    default: "auto",
  }),
  alpha: option.number({
    description:
      "The false alarm level: 0.05 (the default) or 0.1. With permutations it is any level for each interval, 0.001 by default.",
    above: 0,
    below: 1,
  }),
  threshold: option.number({
    description: "The contrast that counts as a change, in place of the one that alpha sets.",
    above: 0,
    tuned: true,
  }),
  permutations: option.integer({
    description: "Test each interval by this many shuffles of its rows, in place of a threshold.",
    default: 0,
    min: 0,
  }),
  step: option.integer({
    description:
      "By how many rows intervals grow. Use 3 where changes may lie under 20 rows apart.",
    default: 10,
    min: 1,
  }),
  preAverage: option.integer({
    description: "Analyse the means of blocks of this many rows, for heavy tails.",
    default: 1,
    min: 1,
  }),
  anscombe: option.boolean({ description: "Analyse 2√(x + 3/8), for counts.", default: false }),
  refine: option.boolean({
    description:
      "Afterwards, move each change to the best row between its neighbours. Bends are always moved, except under the paper's preset.",
    default: false,
    advanced: true,
  }),
  preset: option.choice({
    description:
      "The published rule keeps its threshold constants beyond the sizes that they were calibrated for, and tests every interval.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type MidOptions = ResolvedOptions<typeof midOptions>;
export type Model = MidOptions["model"];
export type Norm = Exclude<MidOptions["norm"], "auto">;
