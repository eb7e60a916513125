import type { AbortFlag, ProgressListener } from "../run/context.js";
import type { TaskRunner } from "../run/task.js";
import { option, type OptionsInput } from "./option.js";

const isFunction = (value: unknown): boolean => typeof value === "function";

/** Options that choose and clean the data before a method sees it. */
export const seriesOptions = {
  columns: option.names({ description: "The columns to analyse. By default, all numeric ones." }),
  time: option.text({ description: "The column that labels rows. It is never analysed." }),
  response: option.custom<string | readonly string[]>({
    description: "The column or columns that a regression explains.",
    expected: "a column name or a list of them",
    accepts: (value) => [value].flat().every((name) => typeof name === "string"),
  }),
  batch: option.text({ description: "The column that says which batch a row belongs to." }),
  trials: option.text({
    description: "The column of trials, where the others count successes: visits for sales, say.",
  }),
  exposure: option.text({
    description: "The column of exposure, where the others count events: hours for faults, say.",
  }),
  weights: option.text({
    description:
      "The column of weights, where rows differ in precision: the sample size of each mean, say.",
  }),
  missing: option.choice({
    description: "What to do with missing values.",
    choices: ["skip", "error", "interpolate"],
    default: "skip",
  }),
  transform: option.choice({
    description: "Analyse logarithms, differences or differences of logarithms.",
    choices: ["log", "diff", "log-returns"],
  }),
};

/** Options that every detector takes beside its own. */
export const commonOptions = {
  ...seriesOptions,
  seed: option.integer({ description: "Seed for random draws.", default: 1, min: 0 }),
  signal: option.custom<AbortFlag>({
    description: "Stops the run once its `aborted` is true.",
    expected: "an AbortSignal",
    accepts: (value) => typeof value === "object" && value !== null && "aborted" in value,
  }),
  onProgress: option.custom<ProgressListener>({
    description: "Called with the share of the work done, from 0 to 1.",
    expected: "a function",
    accepts: isFunction,
  }),
  taskRunner: option.custom<TaskRunner>({
    description: "Runs independent tasks, on threads for example. By default they run in turn.",
    expected: "a function",
    accepts: isFunction,
  }),
};

export type SeriesOptions = OptionsInput<typeof seriesOptions>;
export type CommonOptions = OptionsInput<typeof commonOptions>;
