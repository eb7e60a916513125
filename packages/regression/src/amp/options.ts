import { option, type ResolvedOptions } from "@breakline/core";
import { noiseOption, orderByOption, presetOption } from "../design/options.js";

export const ampOptions = {
  family: option.choice({
    description:
      "How the response follows the linear predictor. By default, logistic for a response of 0 and 1, and otherwise linear.",
    choices: ["linear", "logistic", "relu"],
  }),
  changes: option.integer({ description: "Find exactly this many changes.", min: 0, max: 7 }),
  maxChanges: option.integer({
    description: "Consider at most this many changes. By default, 3.",
    min: 0,
    max: 7,
  }),
  minSize: option.integer({
    description: "The fewest rows in a segment. By default, a tenth of them.",
    min: 1,
  }),
  prior: option.choice({
    description:
      "The coefficients' prior: dense, mostly zero, or mostly unchanged from one segment to the next.",
    choices: ["gaussian", "sparse", "sparse-difference"],
    default: "gaussian",
  }),
  sparsity: option.number({
    description:
      "The share of the coefficients that are nonzero, or that change. By default, the best of four.",
    above: 0,
    max: 1,
    advanced: true,
    tuned: true,
  }),
  jumpVariance: option.number({
    description:
      "Under sparse-difference: the variance of a coefficient's change over that of the coefficient.",
    default: 4,
    above: 0,
    advanced: true,
  }),
  correlations: option.numbers({
    description:
      "Under the gaussian prior: the correlation of each segment's coefficients with the next's. By default, 0.",
    above: -1,
    below: 1,
    advanced: true,
  }),
  signalVariance: option.number({
    description:
      "The variance of the linear predictor, in the response's units. By default, the best of a grid.",
    above: 0,
    advanced: true,
    tuned: true,
  }),
  noise: { ...noiseOption, tuned: true },
  intercept: option.boolean({
    description:
      "Whether there is an intercept, the same in all segments. There is, except for relu and under the paper preset.",
  }),
  orderBy: orderByOption,
  maxIterations: option.integer({
    aliases: ["iterations"],
    recordedAs: "iterations",
    description: "The most rounds of message passing.",
    default: 10,
    min: 1,
    max: 1000,
    advanced: true,
  }),
  estimator: option.choice({
    description:
      "Locate changes at the posterior's mode or, for the linear family, by least squares.",
    choices: ["mode", "least-squares"],
    default: "mode",
    advanced: true,
  }),
  level: option.number({
    description: "The probability of each credible set.",
    default: 0.95,
    above: 0,
    below: 1,
  }),
  stateEvolution: option.boolean({
    description: "Also predict the errors of the coefficients and locations.",
    default: false,
    advanced: true,
  }),
  exactPosterior: option.boolean({
    description:
      "Also give the posterior on a grid of segmentations, each with a state evolution of its own.",
    default: false,
    advanced: true,
  }),
  preset: presetOption,
};

export type AmpOptions = ResolvedOptions<typeof ampOptions>;
export type AmpFamily = NonNullable<AmpOptions["family"]>;
