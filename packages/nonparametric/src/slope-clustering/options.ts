import { option, type OptionsInput, type ResolvedOptions } from "@breakline/core";
import { commonOptions } from "@breakline/core/internal";

const { columns, time, missing, transform, seed, signal, onProgress } = commonOptions;

const MOST_DIMENSIONS = 12;

/** What the clustering and the test built on it share. */
export const clusterOptions = {
  columns,
  time,
  missing,
  transform,
  seed,
  signal,
  onProgress,
  bandwidth: option.number({
    description:
      "The kernel's width: in sds where columns are standardised, else in their units. By default a rule of thumb.",
    above: 0,
  }),
  standardise: option.boolean({ description: "Give each column an sd of 1.", default: true }),
  components: option.integer({
    description:
      "Cluster this many principal components. By default, 4 where there are over 6 columns.",
    min: 1,
    max: MOST_DIMENSIONS,
  }),
  sampleSize: option.integer({
    description: "Estimate the density from at most this many random rows.",
    default: 20_000,
    min: 10,
    max: 100_000,
  }),
  starts: option.integer({
    description: "Descend from this many random rows. By default all up to 5,000, and else 2,000.",
    min: 1,
    max: 20_000,
  }),
  assign: option.choice({
    description: "Whether the other rows join their nearest start, or their nearest destination.",
    choices: ["start", "destination"],
    default: "start",
  }),
  exact: option.boolean({
    description: "Follow every path to its end, even where it meets an earlier one.",
    default: false,
  }),
  flow: option.choice({
    description: "Descend the slope, or climb the density, which takes every row to a mode.",
    choices: ["slope", "mean-shift"],
    default: "slope",
  }),
  preset: option.choice({
    description: "The published method: raw columns, and in a test its z scores and cells.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export const slopeClusteringOptions = {
  ...clusterOptions,
  groups: option.custom<ArrayLike<string | number>>({
    description: "A label for each row, by which each cluster's composition is counted.",
    expected: "a list with a label for each row",
    accepts: (value) => Array.isArray(value) || ArrayBuffer.isView(value),
  }),
};

export type ClusterSettings = ResolvedOptions<typeof clusterOptions>;
export type SlopeClusteringOptions = OptionsInput<typeof slopeClusteringOptions>;
