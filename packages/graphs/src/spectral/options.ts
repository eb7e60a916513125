import { option, type OptionsInput, type ResolvedOptions } from "@breakline/core";
import { commonOptions } from "@breakline/core/internal";

const { columns, time, missing, transform, signal, onProgress } = commonOptions;

export const bandOptions = {
  samplingRate: option.number({
    description:
      "Rows a second, so that frequencies are in hertz. Otherwise they are in cycles a row.",
    default: 1,
    above: 0,
  }),
  bands: option.numbers({
    description: "The rising frequencies that bound the bands, such as 4, 8, 12, 30.",
    min: 0,
  }),
};

/** The options of `spectralDifference`. */
export const spectralDifferenceOptions = {
  columns,
  time,
  missing,
  transform,
  signal,
  onProgress,
  domain: option.choice({
    description: "Compare inverse spectra at each frequency, or inverse covariances over time.",
    choices: ["frequency", "time"],
    default: "frequency",
  }),
  ...bandOptions,
  frequencies: option.numbers({
    description: "Where to compare. By default, at the centres of windows that tile each band.",
    min: 0,
  }),
  afterFrequencies: option.numbers({
    description: "The second segment's frequencies, where they are not the first's.",
    min: 0,
  }),
  halfWidth: option.integer({
    description:
      "How many periodogram ordinates to average on each side: wide is the rows to the power 2/3, and narrow their square root.",
    default: "wide",
    min: 1,
    or: ["wide", "narrow"],
  }),
  guard: option.integer({
    description: "How many rows to skip on each side of an uncertain change point.",
    default: 0,
    min: 0,
  }),
  tuning: option.choice({
    description: "Set each entry's penalty by its noise, or one for all by the extended BIC.",
    choices: ["noise", "ebic"],
    default: "noise",
  }),
  penalty: option.number({
    description:
      "The penalty in standard deviations of noise. By default it grows with the columns.",
    min: 0,
    max: 1e6,
  }),
};

/** The options of `spectralIntervals`. */
export const spectralIntervalOptions = {
  ...spectralDifferenceOptions,
  level: option.number({
    description: "The confidence level. One less it is the false discovery rate of the links.",
    default: 0.95,
    above: 0,
    below: 1,
  }),
  estimator: option.choice({
    description:
      "How to remove the lasso's bias. auto inverts the spectra directly where each has three ordinates a column, and is left otherwise.",
    choices: ["auto", "left", "right", "symmetric"],
    default: "auto",
  }),
  among: option.names({
    description: "Test only the entries among these columns. The others are still allowed for.",
  }),
};

export type SpectralDifferenceOptions = OptionsInput<typeof spectralDifferenceOptions>;
export type SpectralIntervalOptions = OptionsInput<typeof spectralIntervalOptions>;
export type SpectralSettings = ResolvedOptions<typeof spectralDifferenceOptions>;
