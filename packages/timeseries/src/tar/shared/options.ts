import { option, type ResolvedOptions } from "@breakline/core";
import { varOptions } from "../../var/shared/options.js";

/** The options of both threshold methods. */
export const thresholdOptions = {
  switchOn: option.names({
    description:
      "The column whose level sets the regime, or several to choose from. They are left out of the autoregression. By default, time.",
  }),
  selfExciting: option.boolean({
    description:
      "Switch on an earlier value of a modelled column: any of them, or those in `switchOn`.",
    default: false,
  }),
  delay: option.integer({
    description:
      "How many rows earlier the switching column is read. By default 0, or chosen from 1 to `order` when self-exciting.",
    min: 0,
  }),
  order: option.integer({
    description:
      "How many earlier rows predict a row. auto starts from MIC where there are 20 rows for each column, or else from 1, and goes up to 4 while the residuals depend on deeper lags.",
    min: 1,
    or: ["auto"],
    default: "auto",
    tuned: true,
  }),
  intercept: option.boolean({
    description: "Whether each regime has an intercept. By default, only when self-exciting.",
  }),
  changes: option.integer({ description: "Find exactly this many thresholds.", min: 0 }),
  maxChanges: option.integer({ description: "Find at most this many thresholds.", min: 0 }),
  minSize: option.integer({
    description: "The fewest rows in a regime. By default a twentieth of them, and at least 10.",
    min: 2,
  }),
  penalty: option.number({
    description:
      "The price of a threshold, in noise variances. By default, what shuffled rows gain at most. clustered keeps the larger gains, if any beats the shuffles.",
    min: 0,
    or: ["clustered"],
  }),
  permutations: option.integer({
    aliases: ["shuffles"],
    recordedAs: "shuffles",
    description:
      "The shuffles behind the penalty and the p-value. By default 19, and 20 more for each further switching variable.",
    min: 0,
    max: 10_000,
  }),
  shrinkage: option.number({
    description:
      "Multiplies the lasso's penalty; 1 by default. cv chooses it on alternate rows, and bic for each column and regime.",
    min: 0,
    or: ["cv", "bic"],
    tuned: true,
  }),
  relax: option.boolean({
    description:
      "Compare regimes by least squares on the lasso's selection, with a price for each coefficient. On, except under the paper preset.",
    advanced: true,
  }),
  refit: option.choice({
    description:
      "The reported fits: least squares on what BIC selects, or a lasso tuned by cross-validation or by the paper's stricter BIC. By default bic, and cv where a regime has at most two rows a column.",
    choices: ["bic", "cv", "hbic"],
    advanced: true,
  }),
  edgeThreshold: varOptions.edgeThreshold,
  preset: option.choice({
    description: "Use the published tuning, choice of switching variable and final fit.",
    choices: ["paper"],
  }),
};

export type ThresholdOptions = ResolvedOptions<typeof thresholdOptions>;
