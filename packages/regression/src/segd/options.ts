import { option, type ResolvedOptions } from "@breakline/core";
import { PENALTY_NAMES } from "@breakline/search/internal";
import * as shared from "../design/options.js";
import { isRowLoss, type RowLoss } from "./custom-loss.js";

export const segdOptions = {
  family: option.choice({
    description:
      "The regression in each segment. By default, logistic for a response of 0 and 1, and otherwise linear.",
    choices: ["linear", "logistic", "poisson", "huber", "lasso"],
  }),
  loss: option.custom<RowLoss>({
    description: "A loss of your own, in place of a family.",
    expected:
      "an object with a list of numbers `initial` and the functions `value`, `gradient` and `hessian`",
    accepts: isRowLoss,
  }),
  engine: option.choice({
    description:
      "How a segment's fit follows new rows: by a refreshed quadratic model (the default), or by the papers' quasi-Newton or gradient steps.",
    choices: ["refresh", "quasi-newton", "gradient"],
    advanced: true,
  }),
  penalty: option.number({
    tuned: true,
    description: "The price of a change, in -2 log-likelihood. By default, mbic.",
    min: 0,
    or: PENALTY_NAMES,
  }),
  minSize: option.integer({
    description:
      "The fewest rows in a segment. By default, five for each coefficient and at least 20; 20 for the lasso.",
    min: 1,
  }),
  intercept: shared.presetInterceptOption,
  orderBy: shared.orderByOption,
  exactShare: option.number({
    description:
      "Segments up to this share of the rows are fitted exactly; 1 makes the search exact.",
    default: 0,
    min: 0,
    max: 1,
    advanced: true,
  }),
  step: option.integer({
    aliases: ["stride"],
    recordedAs: "stride",
    description:
      "The rows between candidate starts. By default it grows with the length for refresh, and is 1 otherwise.",
    min: 1,
  }),
  refine: option.boolean({
    description:
      "Whether to finish with exact costs, moving, dropping and adding changes. On, except under the paper preset.",
    advanced: true,
  }),
  ridge: option.number({
    description:
      "Adds ridge × ‖coefficients‖² to each cost. By default 0.01 for logistic and poisson, and otherwise 0.",
    min: 0,
    advanced: true,
  }),
  epochs: option.integer({
    description: "For the papers' engines: extra passes over a segment after each new row.",
    default: 0,
    min: 0,
    max: 100,
    advanced: true,
  }),
  epochsBelow: option.integer({
    description: "Extra passes are made only over segments shorter than this.",
    default: 100,
    min: 1,
    advanced: true,
  }),
  lineSearch: option.numbers({
    description: "For the papers' engines: the step lengths, of which each step takes the best.",
    default: [1],
    above: 0,
    advanced: true,
  }),
  momentum: option.number({
    description: "For the papers' engines: the share of the last step that is kept.",
    default: 0,
    min: 0,
    below: 1,
    advanced: true,
  }),
  lower: option.numbers({
    description:
      "For the papers' engines: the least value of the standardised coefficients, one for all or one each.",
    advanced: true,
  }),
  upper: option.numbers({
    description: "For the papers' engines: the greatest value, in the same way.",
    advanced: true,
  }),
  epsilon: option.number({
    description:
      "For the papers' engines: what a new segment's Hessian starts with on its diagonal.",
    default: 0.01,
    above: 0,
    advanced: true,
  }),
  pilotBlocks: option.integer({
    description: "The blocks whose exact fits give starting values, and the lasso's noise.",
    default: 10,
    min: 1,
    advanced: true,
  }),
  cutoff: shared.huberCutoffOption,
  dispersion: shared.dispersionOption,
  noise: shared.noiseOption,
  shrinkage: shared.shrinkageOption,
  preset: shared.presetOption,
};

export type SegdOptions = ResolvedOptions<typeof segdOptions>;
