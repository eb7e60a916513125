import { option, type ResolvedOptions } from "@breakline/core";
import { tailOptions } from "../shared/gaussian-columns.js";
import { bandOptions } from "../spectral/options.js";

export const vbTvgmOptions = {
  domain: option.choice({
    description:
      "Follow the graph along time, or along frequency for a stationary series, which gives a graph for each band and no change points.",
    choices: ["time", "frequency"],
    default: "time",
  }),
  ...bandOptions,
  variant: option.choice({
    description:
      "full finds the edges by a pseudo-likelihood and refines them by the paper's updates; fast leaves those out; cold runs only those, from the pooled precision.",
    choices: ["full", "fast", "cold"],
    default: "full",
  }),
  maxIterations: option.integer({
    description: "The most iterations in which the edges may settle.",
    default: 60,
    min: 1,
    max: 10_000,
    advanced: true,
  }),
  level: option.number({
    description: "The probability that the interval of a change or a switch holds.",
    default: 0.95,
    above: 0,
    below: 1,
  }),
  paths: option.boolean({
    description: "Also return every entry's edge probability, mean and variance at every row.",
    default: false,
    advanced: true,
  }),
  ...tailOptions,
};

export type VbTvgmOptions = ResolvedOptions<typeof vbTvgmOptions>;
