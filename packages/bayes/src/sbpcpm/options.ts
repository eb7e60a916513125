import { option, type ResolvedOptions } from "@breakline/core";
import { samplerOptions } from "@breakline/core-stats/internal";

export const sbpcpmOptions = {
  family: option.choice({
    description: "What changes: the mean, or an AR(1) coefficient.",
    choices: ["mean", "ar"],
    default: "mean",
  }),
  alpha: option.number({
    description:
      "The nominal level of the test on each step of the modal curve. It is not a false alarm rate.",
    default: 0.003,
    above: 0,
    below: 1,
  }),
  minSize: option.integer({
    description: "The least distance between reported changes.",
    default: 10,
    min: 1,
  }),
  atoms: option.integer({
    description: "The number of atoms of each sign. By default 15, doubled while that is tight.",
    min: 1,
    max: 200,
    advanced: true,
  }),
  ...samplerOptions,
  preset: option.choice({
    description:
      "The published rule reports every step that passes the test, without comparing the segments on its two sides.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type SbpcpmOptions = ResolvedOptions<typeof sbpcpmOptions>;
