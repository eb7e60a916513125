import { invalidOption, option } from "@breakline/core";

export const levelOption = option.number({
  description: "The posterior probability that credible sets and bands hold.",
  default: 0.9,
  above: 0,
  below: 1,
});

export const pruneOption = option.boolean({
  description:
    "Drop changes whose two segments do not clearly differ. On by default, except in the paper's preset.",
});

/** The options of every method that samples. */
export const samplerOptions = {
  chains: option.integer({ description: "How many chains to run.", min: 1, max: 64 }),
  sweeps: option.integer({
    description:
      "The length of each chain, burn-in included. By default, chains are extended until they agree.",
    min: 20,
    max: 1_000_000,
  }),
  burnIn: option.integer({
    description: "How many sweeps to discard at the start of each chain. By default, a fifth.",
    min: 0,
  }),
  level: levelOption,
};

/** Priors on the data's own scale square that scale, so they need it far from the ends of doubles. */
export function requireModerateScale(scale: number): void {
  if (scale > 1e-50 && scale < 1e50) return;
  const expected = `default for data of size ${scale.toPrecision(1)}, as the paper's priors are in the data's own units`;
  throw invalidOption("preset", "paper", expected);
}
