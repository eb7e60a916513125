import { invalidOption, type Context } from "@breakline/core";
import type { Classifier } from "./options.js";

/** For each guess, each row's probability of lying at or after it; NaN where there is none. */
export type Predictor = (guesses: readonly number[], context: Context) => Float64Array[];

/** Does the work on one segment that all its guesses share. */
export type Learner = (
  columns: readonly Float64Array[],
  seed: number,
  context: Context,
) => Predictor;

function checkProbabilities(given: ArrayLike<number> | undefined, rows: number): Float64Array {
  const expected = `a function that returns a probability, or NaN, for each of the ${rows} rows`;
  if (given?.length !== rows) throw invalidOption("classifier", given, expected);
  return Float64Array.from(given, (value) => {
    if (typeof value === "number" && !(value < 0 || value > 1)) return value;
    throw invalidOption("classifier", value, expected);
  });
}

export function customLearner(classifier: Classifier): Learner {
  return (columns) => (guesses, context) =>
    guesses.map((guess, i) => {
      context.progress(i / guesses.length);
      const copies = columns.map((values) => values.slice());
      return checkProbabilities(classifier(copies, guess), columns[0].length);
    });
}
