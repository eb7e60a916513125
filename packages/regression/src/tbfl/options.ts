import { option, type ResolvedOptions } from "@breakline/core";
import { orderByOption, presetOption } from "../design/options.js";

export const tbflOptions = {
  model: option.choice({
    description:
      "What changes: the means, a regression, a Gaussian graphical model or a vector autoregression. By default, a regression where there is a response, and otherwise the means.",
    choices: ["mean", "regression", "graphical", "var"],
  }),
  order: option.integer({ description: "The lags of the autoregression.", default: 1, min: 1 }),
  blockSize: option.integer({
    description: "The rows in a block. By default, the best of five sizes by HBIC.",
    min: 2,
    tuned: true,
  }),
  blockSizes: option.numbers({
    description: "The sizes to choose from, in place of those five.",
    min: 2,
    advanced: true,
  }),
  select: option.choice({
    description:
      "How jumps become changes: every peak is located and then pruned by refitting (the default), or they are thresholded and clustered as in the paper.",
    choices: ["pruned", "paper"],
  }),
  penalty: option.number({
    description:
      "What a change must save to survive pruning, beyond the price of its coefficients. By default, 2 ln(rows).",
    min: 0,
    tuned: true,
  }),
  jumpPenalty: option.number({
    description: "The fused lasso's penalty on jumps. By default it is chosen on held-out rows.",
    min: 0,
    advanced: true,
    tuned: true,
  }),
  levelPenalty: option.number({
    description: "Its penalty on coefficients. By default it is chosen likewise.",
    min: 0,
    advanced: true,
    tuned: true,
  }),
  refit: option.boolean({
    description:
      "Under the paper's selection, refit the kept coefficients by least squares, as pruning always does.",
    default: false,
    advanced: true,
  }),
  intercept: option.boolean({
    description: "Whether a regression has an intercept, which may change too.",
    default: true,
  }),
  standardise: option.boolean({
    description: "Whether columns are brought to unit size.",
    default: true,
  }),
  orderBy: orderByOption,
  preset: presetOption,
};

export type TbflOptions = ResolvedOptions<typeof tbflOptions>;
export type ModelName = NonNullable<TbflOptions["model"]>;
