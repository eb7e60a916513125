import { option, type ResolvedOptions } from "@breakline/core";
import { boundaryOptions } from "../tv-hmm/options.js";

export const tvHmmMmdOptions = {
  ...boundaryOptions,
  maxChanges: option.integer({
    description: boundaryOptions.maxChanges.description,
    min: 1,
    max: 60,
  }),
  bandwidth: option.number({
    description:
      "The width of the kernel, in standard deviations of the columns. By default, the median distance between rows.",
    min: 1e-6,
    max: 1e6,
    advanced: true,
  }),
  temperature: option.number({
    description: "Discrepancies are divided by this while the regimes are fitted.",
    default: 0.2,
    min: 1e-6,
    max: 1e6,
    advanced: true,
  }),
  locationTemperature: option.number({
    description:
      "The same for the location weights, which larger values flatten. By default 2.5 times `temperature`, and equal to it under the paper preset.",
    min: 1e-6,
    max: 1e7,
    advanced: true,
  }),
  components: option.integer({
    description: "The number of normal components in each regime's distribution.",
    default: 1,
    min: 1,
    max: 8,
  }),
  learningRate: option.number({
    description:
      "How far each iteration moves the prior of the boundaries towards their posterior.",
    default: 0,
    min: 0,
    max: 1,
    advanced: true,
  }),
  features: option.integer({
    description:
      "Approximate the kernel by this many random features. By default it is exact up to 4,000 rows, and has 256 beyond.",
    min: 2,
    max: 4096,
    advanced: true,
  }),
  preset: option.choice({
    description: "The published rule has 8 boundaries, and reports every one that stands apart.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type TvHmmMmdOptions = ResolvedOptions<typeof tvHmmMmdOptions>;
