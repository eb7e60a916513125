import { option, type ResolvedOptions } from "@breakline/core";
import * as shared from "../design/options.js";

/** The options that hd-lasso and hd-glm share. */
export const sparseOptions = {
  search: option.choice({
    description:
      "Dynamic programming on a grid, then refined (the default), or over all rows (the paper preset's); binary segmentation; or the fast search for one change.",
    choices: ["grid", "exact", "binary", "single"],
  }),
  tuning: option.choice({
    description: "Set the shrinkage and the number of changes by rule, or by cross-validation.",
    choices: ["rule", "cv"],
    default: "rule",
  }),
  penalty: option.number({
    description:
      "The price of a change, in -2 log-likelihood. By default it follows the rows and covariates.",
    min: 0,
  }),
  ...shared.countOptions,
  minSize: option.integer({
    description: "The fewest rows in a segment. By default, a tenth of them.",
    min: 2,
  }),
  shrinkage: shared.shrinkageOption,
  intercept: shared.presetInterceptOption,
  standardise: option.boolean({
    description:
      "Whether columns are brought to unit size. They are, except under the paper preset.",
  }),
  orderBy: shared.orderByOption,
  gridCells: option.integer({
    description: "The cells of the grid search. By default 40, or more where `minSize` is small.",
    min: 2,
    max: 2000,
    advanced: true,
  }),
  strictSplits: option.boolean({
    description: "Under binary segmentation, a split must gain the price of both its parts.",
    default: false,
    advanced: true,
  }),
  debias: option.choice({
    description:
      "The coefficients that get de-biased estimates, intervals and p-values: those that some segment selects, or all.",
    choices: ["none", "selected", "all"],
    default: "none",
    advanced: true,
  }),
  level: option.number({
    description: "The confidence level of those intervals.",
    default: 0.95,
    above: 0,
    below: 1,
  }),
  preset: shared.presetOption,
};

export type SparseOptions = ResolvedOptions<typeof sparseOptions>;
