import { option } from "@breakline/core";

const isIndexLists = (value: unknown): boolean =>
  Array.isArray(value) &&
  value.every((list) => Array.isArray(list) && list.every(Number.isInteger));

/** The options of the methods whose segments are sparse. */
export const sparseOptions = {
  groups: option.choice({
    description:
      "Select coefficients in groups: all effects of one predictor (column), or all effects on one series (row).",
    choices: ["column", "row"],
  }),
  groupCells: option.custom<readonly (readonly number[])[]>({
    description:
      "Groups of your own. The effect of column k at a lag on column i is cell (i × order + lag − 1) × columns + k; cells left over form one more group.",
    expected: "a list of lists of whole numbers",
    accepts: isIndexLists,
  }),
  groupPenalty: option.number({
    description:
      "Penalise the groups in the fused lasso too, in place of `levelPenalty`: the weight of each group's norm times the root of its size. auto follows the noise.",
    above: 0,
    or: ["auto"],
    advanced: true,
  }),
  sharedSparsity: option.boolean({
    description:
      "Tune one lasso penalty for the reported fits of all segments, instead of one for each.",
    default: true,
    advanced: true,
  }),
  preset: option.choice({
    description:
      "paper uses the published costs and penalties, which suit only data with a noise variance near 0.01.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

/** The options of the fused lasso that proposes candidates. */
export const fusedOptions = {
  jumpPenalty: option.number({
    description:
      "The fused lasso's λ₁, on jumps in the coefficients. By default, chosen on every tenth row.",
    above: 0,
    advanced: true,
  }),
  levelPenalty: option.number({
    description: "Its λ₂, on the coefficients themselves. auto chooses it with λ₁.",
    min: 0,
    or: ["auto"],
    default: 0,
    advanced: true,
  }),
};
