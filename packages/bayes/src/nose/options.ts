import { option, type ResolvedOptions } from "@breakline/core";
import { samplerOptions } from "@breakline/core-stats/internal";

export const noseOptions = {
  family: option.choice({
    description:
      "What changes: the mean, a Poisson rate, the sd (scale), an AR(1) coefficient, or the slope of a response on one column. By default the mean, or the slope where there is a response.",
    choices: ["mean", "poisson", "scale", "ar", "slope"],
  }),
  minSize: option.integer({
    description:
      "The least distance between reported changes. By default a twentieth of the rows, from 2 to 15.",
    min: 1,
    max: 10_000,
  }),
  maxChanges: option.integer({
    description: "The number of atoms in the prior. By default 25, or 500 if that is tight.",
    min: 1,
  }),
  slab: option.choice({
    description: "The prior of the size of a jump.",
    choices: ["cauchy", "laplace"],
    default: "cauchy",
    advanced: true,
  }),
  select: option.choice({
    aliases: ["selection"],
    recordedAs: "selection",
    description:
      "Report the outstanding jumps of the modal curve, or the peaks of the probability of a change.",
    choices: ["modal", "mass"],
    default: "modal",
  }),
  ...samplerOptions,
  preset: option.choice({
    description:
      "The published rule has priors in the data's own units, four chains of 15,000 sweeps, and reports every outstanding jump, however improbable.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type NoseOptions = ResolvedOptions<typeof noseOptions>;
export type Family = NonNullable<NoseOptions["family"]>;
