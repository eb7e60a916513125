import type { Context } from "@breakline/core";

/** For an unknown number of steps: each call gives a context for `share` of the progress left. */
export function dwindlingSteps(context: Context, share = 0.1): () => Context {
  let done = 0;
  return () => {
    const from = done;
    done += share * (1 - done);
    return context.within(from, done);
  };
}

const PAIRS_BETWEEN_REPORTS = 2 ** 21;

/** How many rows to take between reports of progress, where each meets `partners` others. */
export function rowsBetweenReports(partners: number): number {
  return Math.ceil(PAIRS_BETWEEN_REPORTS / partners);
}
