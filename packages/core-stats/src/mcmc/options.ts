import { option } from "@breakline/core";

export const levelOption = option.number({
  description: "The posterior probability that credible sets and bands hold.",
  default: 0.9,
  above: 0,
  below: 1,
});

/** The options of every method that samples. */
export const samplerOptions = {
  chains: option.integer({
    description: "How many chains to run.",
    min: 1,
    max: 64,
    advanced: true,
  }),
  sweeps: option.integer({
    description:
      "The length of each chain, burn-in included. By default, chains are extended until they agree.",
    min: 20,
    max: 1_000_000,
    tuned: true,
  }),
  burnIn: option.integer({
    description: "How many sweeps to discard at the start of each chain. By default, a fifth.",
    min: 0,
    advanced: true,
  }),
  level: levelOption,
};
