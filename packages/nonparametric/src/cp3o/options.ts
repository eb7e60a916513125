import { option, type ResolvedOptions } from "@breakline/core";
import { energyOptions } from "../energy/energy.js";
import { orFunction } from "../or-function.js";

/** How unlike two neighbouring blocks are; larger is more. Each is a list of columns, to be read only. */
export type Divergence = (left: readonly Float64Array[], right: readonly Float64Array[]) => number;

const NAMES = ["energy", "energy-window", "ks", "ks-window"] as const;
export type DivergenceName = (typeof NAMES)[number];

export const cp3oOptions = {
  divergence: orFunction<DivergenceName, Divergence>(
    option.choice({
      description:
        "How neighbouring segments are compared: by energy distance or Kolmogorov-Smirnov distance, over all their rows or a window. The library also takes a function.",
      choices: NAMES,
      default: "energy",
    }),
  ),
  maxChanges: option.integer({
    description: "Segment for every count up to this. By default 10, or as many as fit.",
    min: 1,
    max: 1000,
  }),
  changes: option.integer({ description: "Find exactly this many changes.", min: 0, max: 1000 }),
  select: option.choice({
    description:
      "Take the most changes that are all significant (test, the default), or the bend in the goodness of fit (knee), which gives at least 2.",
    choices: ["test", "knee"],
  }),
  minSize: option.integer({
    description: "The fewest rows in a segment. By default 1.5 times the root of the rows.",
    min: 2,
  }),
  alpha: option.number({
    description: "The significance level of each test: higher gives more changes.",
    default: 0.01,
    above: 0,
    below: 1,
  }),
  permutations: option.integer({
    description: "The shuffles in each test.",
    default: 199,
    min: 1,
    max: 1e6,
  }),
  step: option.integer({
    description:
      "Search on a grid of this many rows, then move each change to its best row. By default 1, except on long series and for a function.",
    min: 1,
  }),
  ...energyOptions,
  ranks: option.boolean({
    description:
      "Take the energy distance between ranks, as that between values needs a finite mean. By default, where a value lies far outside the rest, except under the paper preset.",
  }),
  preset: option.choice({
    description: "The published rule: raw columns, at most 5 changes, and the knee.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type Cp3oOptions = ResolvedOptions<typeof cp3oOptions>;
