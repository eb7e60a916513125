import { option, type ResolvedOptions } from "@breakline/core";
import { energyOptions } from "../energy/energy.js";

export const eDivisiveOptions = {
  alpha: option.number({
    description: "The significance level of each test: higher gives more changes.",
    default: 0.05,
    above: 0,
    below: 1,
  }),
  permutations: option.integer({
    description: "The shuffles in each test. By default, 199.",
    min: 1,
    max: 1e6,
  }),
  minSize: option.integer({
    description: "The fewest rows in a segment. By default a tenth of the rows, from 5 to 30.",
    min: 2,
  }),
  changes: option.integer({
    description: "Find exactly this many changes, with no test.",
    min: 0,
  }),
  maxChanges: option.integer({ description: "Find at most this many changes.", min: 0 }),
  atMostOne: option.boolean({
    description: "Look for a single change, by comparing all rows before it with all rows after.",
    default: false,
  }),
  ...energyOptions,
  distanceMatrix: option.boolean({
    description: "Read the data as the square matrix of the distances between the observations.",
    default: false,
    advanced: true,
  }),
  permutationBlock: option.integer({
    aliases: ["blockSize"],
    recordedAs: "blockSize",
    description: "Shuffle blocks of this many rows, for rows that depend on their neighbours.",
    default: 1,
    min: 1,
  }),
  acceptEarly: option.boolean({
    description:
      "Accept a change that lies 10 sd above the first 20 shuffles; its p-value is then a bound. By default, where `approximate` applies.",
    advanced: true,
  }),
  preset: option.choice({
    description: "The published settings: raw columns, segments of 30 rows and 499 shuffles.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type EDivisiveOptions = ResolvedOptions<typeof eDivisiveOptions>;
