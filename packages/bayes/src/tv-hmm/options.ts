import { option, type ResolvedOptions } from "@breakline/core";
import { levelOption } from "@breakline/core-stats/internal";

export const boundaryOptions = {
  maxChanges: option.integer({
    description: "The number of boundaries to place. By default it grows with the rows, as needed.",
    min: 1,
    max: 1000,
  }),
  maxIterations: option.integer({
    description: "The most iterations of variational EM.",
    default: 30,
    min: 1,
    max: 10_000,
    advanced: true,
  }),
  prune: option.boolean({
    description:
      "Keep only the boundaries that the data supports, and add missed ones. On by default.",
  }),
  level: levelOption,
};

export const tvHmmOptions = {
  ...boundaryOptions,
  learningRate: option.number({
    description:
      "How far each iteration moves the prior of the boundaries towards their posterior.",
    default: 0.1,
    min: 0,
    max: 1,
    advanced: true,
  }),
  update: option.choice({
    description:
      "How that prior is moved: geometric (the default) takes linear time, and additive, as published, at most 1,000 rows.",
    choices: ["geometric", "additive"],
    advanced: true,
  }),
  batchSize: option.integer({
    description: "Let each iteration see only this many rows, drawn at random.",
    min: 2,
  }),
  preset: option.choice({
    description:
      "The published rule has priors in the data's own units, 10 boundaries, the additive update where it fits, and no pruning.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type TvHmmOptions = ResolvedOptions<typeof tvHmmOptions>;
