import { option, type ResolvedOptions } from "@breakline/core";
import { samplerOptions } from "@breakline/core-stats/internal";
import { tailOptions } from "../shared/gaussian-columns.js";

export const dynamicGgmOptions = {
  minSize: option.integer({
    description: "The fewest rows in a segment. By default, the number of columns plus 2.",
    min: 1,
  }),
  changeOdds: option.number({
    description: "The prior odds of each further change. Lower it for fewer changes.",
    default: 0.1,
    above: 0,
    max: 1,
    advanced: true,
  }),
  edgesPerNode: option.number({
    description:
      "The first graph's expected edges over its nodes. By default, as in one graph fitted to all rows.",
    above: 0,
    advanced: true,
  }),
  flipsPerNode: option.number({
    description: "The expected number of edges that come or go at a change, over the nodes.",
    default: 0.1,
    above: 0,
    advanced: true,
  }),
  degrees: option.number({
    description: "The degrees of freedom of the G-Wishart prior.",
    default: 3,
    min: 3,
    max: 1e6,
    advanced: true,
  }),
  falseDiscoveryRate: option.number({
    description: "The expected share of false edges among those reported.",
    default: 0.05,
    above: 0,
    below: 1,
  }),
  sampler: option.choice({
    description:
      "direct samples changes and graphs together; pmcmc is the paper's far slower particle sampler of the same posterior.",
    choices: ["direct", "pmcmc"],
    default: "direct",
    advanced: true,
  }),
  particles: option.integer({
    description: "For pmcmc: how many graphs estimate each likelihood.",
    default: 50,
    min: 2,
    max: 10_000,
    advanced: true,
  }),
  mutations: option.integer({
    description: "For pmcmc: the Metropolis steps of each particle after resampling.",
    default: 3,
    min: 0,
    max: 100,
    advanced: true,
  }),
  ...samplerOptions,
  level: { ...samplerOptions.level, default: 0.95 },
  ...tailOptions,
};

export type DynamicGgmOptions = ResolvedOptions<typeof dynamicGgmOptions>;
