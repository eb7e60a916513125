import { option, type ResolvedOptions } from "@breakline/core";

export const ddlOptions = {
  changes: option.integer({
    description: "Fit exactly this many changes. By default the number is chosen on withheld rows.",
    min: 0,
    max: 50,
  }),
  maxChanges: option.integer({
    description: "Try at most this many changes.",
    min: 0,
    max: 50,
    default: 10,
  }),
  minSize: option.integer({
    description:
      "The fewest rows in a regime. By default a fiftieth of them, twice `order` or 10, whichever is most.",
    min: 2,
  }),
  order: option.integer({
    description:
      "With no response: how many earlier rows predict a row. auto takes MIC's choice or 5, whichever is more, as far as there are 20 rows for each input.",
    min: 1,
    or: ["auto"],
    default: "auto",
    tuned: true,
  }),
  switchOn: option.text({
    description: "A column whose level sets the regime, in place of time. It is no input.",
  }),
  switchScale: option.choice({
    description: "How that column is brought to the unit interval.",
    choices: ["ranks", "range"],
    default: "ranks",
    advanced: true,
  }),
  family: option.choice({
    description: "Squared error, or the logistic loss for a response of 0 and 1.",
    choices: ["linear", "logistic"],
    default: "linear",
  }),
  units: option.integer({
    description:
      "The units in each of the two hidden layers: a multiple of 4, or 0 for linear rules.",
    min: 0,
    max: 64,
    default: 8,
  }),
  sharedLayer: option.boolean({
    description: "Give all regimes the same first layer.",
    default: false,
    advanced: true,
  }),
  dropout: option.number({
    description: "The share of hidden units that each training row leaves out.",
    min: 0,
    max: 0.9,
    default: 0.1,
    advanced: true,
  }),
  epochs: option.integer({
    description: "Passes over the rows. By default, enough for 12,600 steps, from 20 to 300.",
    min: 1,
    max: 100_000,
    advanced: true,
  }),
  batchSize: option.integer({
    description: "The rows in a step.",
    min: 1,
    max: 1_000_000,
    default: 32,
  }),
  learningRate: option.number({
    description: "Adam's step for the weights.",
    above: 0,
    max: 1,
    default: 1e-3,
    advanced: true,
  }),
  locationRate: option.number({
    description: "Adam's step for the locations.",
    min: 0,
    max: 1,
    default: 3e-4,
    advanced: true,
  }),
  sharpness: option.number({
    description:
      "The slope of the sigmoids between regimes. By default 50, or 10 for each regime if that is more.",
    above: 0,
    max: 1e6,
    advanced: true,
  }),
  starts: option.integer({
    description: "Sets of starting locations: from a linear fit, evenly spaced, and then random.",
    min: 1,
    max: 20,
    default: 3,
    advanced: true,
  }),
  runs: option.integer({
    description:
      "Trainings from different seeds. The best is reported, and the spread of all is drawn.",
    min: 1,
    max: 1000,
    default: 1,
    advanced: true,
  }),
};

export type DdlOptions = ResolvedOptions<typeof ddlOptions>;
