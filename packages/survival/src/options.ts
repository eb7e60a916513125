import { option, type ResolvedOptions } from "@breakline/core";
import { commonOptions } from "@breakline/core/internal";

const { seed, signal, onProgress } = commonOptions;

/** What both models take. */
export const sharedOptions = {
  time: option.text({ description: "The column of times, all above zero.", default: "time" }),
  event: option.text({
    description: "The column that is 1 for an event, and 0 where the time was censored.",
    default: "event",
  }),
  covariates: option.names({ description: "The covariates. By default, all the other columns." }),
  missing: option.choice({
    description: "What to do with a row that lacks a value.",
    choices: ["skip", "error"],
    default: "skip",
  }),
  centre: option.boolean({ description: "Fit with centred covariates.", default: true }),
  standardise: option.boolean({
    description: "Fit with covariates of unit sd. Results are in the user's units either way.",
    default: true,
  }),
  components: option.integer({
    description: "The size of the mixture.",
    default: 12,
    min: 1,
    max: 50,
  }),
  level: option.number({
    description: "The probability in each interval.",
    default: 0.95,
    above: 0,
    below: 1,
  }),
  chains: option.integer({ description: "How many chains to run.", default: 2, min: 1, max: 16 }),
  draws: option.integer({
    description: "The draws kept from each chain.",
    default: 1000,
    min: 10,
    max: 20_000,
  }),
  warmUp: option.integer({
    description: "The iterations that tune each chain before that.",
    default: 500,
    min: 20,
    max: 20_000,
  }),
  targetAcceptance: option.number({
    description: "Higher takes smaller steps, which diverge less.",
    default: 0.8,
    min: 0.5,
    max: 0.999,
  }),
  seed,
  signal,
  onProgress,
};

export type SharedSettings = ResolvedOptions<typeof sharedOptions>;
