import { option, type ResolvedOptions } from "@breakline/core";
import { orFunction } from "../or-function.js";

/**
 * Learns to tell the rows of `columns` before `guess` from the rest, and gives each row's
 * probability of being among the rest, from a fit that did not see that row's label. NaN abstains.
 */
export type Classifier = (columns: readonly Float64Array[], guess: number) => ArrayLike<number>;

export const changeforestOptions = {
  classifier: orFunction<"forest" | "knn", Classifier>(
    option.choice({
      description:
        "What tells earlier rows from later ones: a random forest or nearest neighbours. The library also takes a function.",
      choices: ["forest", "knn"],
      default: "forest",
    }),
  ),
  alpha: option.number({
    description: "The level of each approximate test: higher gives more changes.",
    default: 0.02,
    above: 0,
    below: 1,
  }),
  permutations: option.integer({
    description: "The shuffles in each test.",
    default: 199,
    min: 1,
    max: 1e5,
  }),
  minSize: option.integer({
    description: "The fewest rows in a segment. By default 1% of the rows, and at least 2.",
    min: 2,
  }),
  maxChanges: option.integer({ description: "Find at most this many changes.", min: 0 }),
  trees: option.integer({
    description: "The trees in each forest. Fewer lose much accuracy.",
    default: 100,
    min: 1,
    max: 10_000,
  }),
  maxDepth: option.integer({
    description: "The depth of a tree.",
    default: 8,
    min: 1,
    max: 64,
    advanced: true,
  }),
  columnsPerSplit: option.integer({
    description: "The columns that a node tries. By default, the root of their number.",
    min: 1,
    advanced: true,
  }),
  neighbours: option.integer({
    description: "How many neighbours vote. By default, the root of a segment's rows.",
    min: 1,
    max: 1000,
    advanced: true,
  }),
  standardise: option.boolean({
    description: "For nearest neighbours, first divide each column by its typical step.",
    default: true,
  }),
  search: option.choice({
    description:
      "Look at each segment as a whole (binseg), or also within seeded or random (wbs) intervals, which is slower.",
    choices: ["binseg", "seeded", "wbs"],
    default: "binseg",
  }),
  intervals: option.integer({
    description: "How many intervals wbs draws.",
    default: 100,
    min: 1,
    max: 10_000,
  }),
  secondLook: option.boolean({
    description:
      "Before giving up on a segment, look within its halves, quarters and eighths, for regimes that return. On with the search binseg, except under the paper preset.",
    advanced: true,
  }),
  preset: option.choice({
    description: "The published rule looks at each segment once, as a whole.",
    choices: ["default", "paper"],
    default: "default",
  }),
  lags: option.integer({
    description: "Add this many earlier rows as columns, to see changes in serial dependence.",
    default: 0,
    min: 0,
    max: 100,
  }),
};

export type ChangeforestOptions = ResolvedOptions<typeof changeforestOptions>;
