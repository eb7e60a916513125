import { option, type ResolvedOptions } from "@breakline/core";
import { levelOption } from "@breakline/core-stats/internal";
import { pruneOption } from "../shared/options.js";

export const priscaOptions = {
  effects: option.integer({
    description:
      "How many changes the model has room for. By default (auto), room is added until some is left over.",
    or: ["auto"],
    min: 1,
    tuned: true,
  }),
  order: option.integer({
    description: "Look at the innovations of an autoregression of this order; auto picks 0 to 5.",
    or: ["auto"],
    default: 0,
    min: 0,
    max: 50,
    tuned: true,
  }),
  trend: option.boolean({
    description: "Fit a smooth trend along with the variance, by quadratic trend filtering.",
    default: false,
  }),
  zeroMean: option.boolean({
    description: "Take the mean to be zero, in place of the median or an intercept.",
    default: false,
  }),
  normalScores: option.boolean({
    description:
      "Give the values normal tails by their ranks. By default, where the tails look heavy, except with `trend`, `period` or the paper preset.",
    tuned: true,
  }),
  power: option.number({
    description: "Raise the likelihood to this power. The paper uses 0.8 or 0.9 for heavy tails.",
    default: 1,
    min: 0.01,
    max: 1,
    advanced: true,
  }),
  period: option.integer({
    description: "Fold the rows into one cycle of this length, and report changes within it.",
    min: 2,
  }),
  bins: option.integer({
    description: "Pool the rows into this many equal bins of the time axis.",
    min: 2,
    advanced: true,
  }),
  prior: option.choice({
    description:
      "The prior of a change's size: gamma on the precision, the same by Laplace's approximation, or half-Cauchy on the sd.",
    choices: ["gamma", "gamma-laplace", "half-cauchy"],
    default: "gamma",
  }),
  priorShape: option.number({
    description: "The shape and rate of the gamma prior. Raise it for more changes.",
    default: 0.001,
    min: 1e-12,
    max: 1000,
    advanced: true,
  }),
  prune: pruneOption,
  level: levelOption,
  tolerance: option.number({
    description: "Stop once a sweep raises the evidence bound by less than this.",
    default: 0.001,
    above: 0,
    advanced: true,
  }),
  maxIterations: option.integer({
    description: "The most sweeps in one fit.",
    default: 2000,
    min: 1,
    advanced: true,
  }),
  preset: option.choice({
    description:
      "The published rule takes the data as it is, with mean 0 and a first variance of 1, and has one effect for every 30 rows.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type PriscaOptions = ResolvedOptions<typeof priscaOptions>;
