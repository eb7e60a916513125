import { option, type ResolvedOptions } from "@breakline/core";
import { samplerOptions } from "@breakline/core-stats/internal";

export const bayesWatchOptions = {
  batchSize: option.integer({
    description:
      "The rows in a batch, where there is no `batch` column. By default, rows of one time form a batch, or else the rows are cut into at most 100.",
    min: 1,
  }),
  ordinal: option.names({
    description: "Columns of ordered levels. By default, numeric ones with at most six values.",
  }),
  levelOrder: option.names({ description: "The texts of ordinal columns, from low to high." }),
  nominal: option.names({
    description: "Numeric columns whose values are unordered codes, like text.",
  }),
  continuous: option.names({
    description: "Numeric columns to take as measurements, however few their values.",
  }),
  censoredBelow: option.names({
    description:
      "Columns whose values at a floor stand for anything lower: a name, or name=floor. The floor is otherwise the least value.",
  }),
  censoredAbove: option.names({ description: "The same for a ceiling." }),
  normalScores: option.boolean({
    description:
      "Replace measurements by the normal quantiles of their ranks, for skewed or heavy-tailed data.",
    default: false,
  }),
  missingness: option.boolean({
    description:
      "Count a change in which values are missing as a change. Otherwise they are only imputed.",
    default: true,
  }),
  components: option.integer({
    description: "The most Gaussians in each regime's mixture.",
    default: 1,
    min: 1,
    max: 10,
  }),
  graphs: option.choice({
    description:
      "Which graphs are allowed. Unrestricted ones are slower, and take 30 latent columns.",
    choices: ["chordal", "unrestricted"],
    default: "chordal",
    advanced: true,
  }),
  edgeChance: option.number({
    description: "The prior probability of each edge.",
    default: 0.2,
    above: 0,
    below: 1,
    advanced: true,
  }),
  priorRows: option.number({
    description:
      "How many rows' worth of belief that a regime is like the whole table. More finds smaller changes, and raises false alarms. By default, the mean batch size, up to a thirtieth of the rows.",
    min: 3,
    max: 1e7,
  }),
  learnPrior: option.boolean({
    description: "Also sample the prior of the regimes' means and of their lengths.",
    default: false,
    advanced: true,
  }),
  threshold: option.number({
    aliases: ["cutoff"],
    recordedAs: "cutoff",
    description: "The probability at which a change is reported.",
    default: 0.5,
    above: 0,
    below: 1,
  }),
  alpha: option.number({
    description:
      "Choose `threshold` by refitting shuffled tables, so that this share of them has a false alarm.",
    min: 0.01,
    max: 0.5,
  }),
  ...samplerOptions,
};

export type BayesWatchOptions = ResolvedOptions<typeof bayesWatchOptions>;
