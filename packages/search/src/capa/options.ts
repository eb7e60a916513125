import { option, type ResolvedOptions } from "@breakline/core";

export const capaOptions = {
  model: option.choice({
    description: "What an episode has of its own.",
    choices: ["mean-variance", "mean"],
    default: "mean-variance",
  }),
  penalty: option.number({
    description:
      "The price of an episode, in -2 log-likelihood: higher gives fewer. By default 4 ln(rows), or 3 ln(rows) for a mean alone, raised for autocorrelation.",
    above: 0,
  }),
  anomalyPenalty: option.number({
    description:
      "A single value is an anomaly where its squared z exceeds this. By default 3 ln(rows), raised for autocorrelation and for many columns.",
    above: 0,
    advanced: true,
  }),
  minSize: option.integer({
    description: "The fewest rows in an episode. By default 4, or 2 for a mean alone.",
    min: 2,
  }),
  maxSize: option.integer({
    description: "The most rows in an episode. By default, any number.",
    min: 2,
  }),
  preset: option.choice({
    description:
      "The published rule takes the median and a robust scale as the normal state, and the rows as independent.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type CapaOptions = ResolvedOptions<typeof capaOptions>;
