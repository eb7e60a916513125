import { option, type ResolvedOptions } from "@breakline/core";
import { samplerOptions } from "@breakline/core-stats/internal";

export const netcpOptions = {
  family: option.choice({
    description:
      "What changes: ar is an autoregression's level, coefficients and noise; mean is the level alone.",
    choices: ["ar", "mean"],
    default: "ar",
  }),
  order: option.integer({ description: "For ar: the number of lags.", default: 1, min: 0, max: 8 }),
  noise: option.number({
    description: "The sd of the noise, for all columns. By default each one's is estimated.",
    above: 0,
  }),
  levelSd: option.number({
    description: "The prior sd of a segment's level. By default, the spread of each column.",
    above: 0,
    advanced: true,
  }),
  preset: option.choice({
    description: "paper standardises each column, and fits the autoregression with no intercept.",
    choices: ["default", "paper"],
    default: "default",
  }),
  particles: option.integer({
    description:
      "Draw paths by the paper's particle filter, with this many particles. It is slower than the default, but its memory is linear.",
    min: 2,
    max: 1000,
    advanced: true,
  }),
  bayesFactor: option.boolean({
    description: "Also estimate the Bayes factor of independent series against the network.",
    default: false,
    advanced: true,
  }),
  ...samplerOptions,
  level: { ...samplerOptions.level, default: 0.95 },
};

export type NetcpOptions = ResolvedOptions<typeof netcpOptions>;
