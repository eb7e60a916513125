import { invalidOption, type Context } from "@breakline/core";
import { SHUFFLES_A_TASK, type ShuffleTask } from "./shuffle-task.js";

/** So many shuffles settle most tests that fail. */
export const SCREENING_SHUFFLES = 20;

/**
 * Gives the largest statistic under each of the first `limit` shuffles, and keeps them for later
 * calls. It may give fewer, but only if `enough` of them reach `target`.
 */
export type Shuffles = (
  limit: number,
  target: number,
  enough: number,
  context: Pick<Context, "map" | "progress">,
) => readonly number[];

export function createShuffles<Job>(task: ShuffleTask<Job>, job: Job): Shuffles {
  const maxima: number[] = [];
  return (limit, target, enough, context) => {
    const first = maxima.length;
    if (first >= limit) return maxima.slice(0, limit);
    const taskCount = Math.ceil((limit - first) / SHUFFLES_A_TASK);
    for (const found of context.map(task, { job, first, limit, target, enough }, taskCount)) {
      maxima.push(...found);
      if (found.length < SHUFFLES_A_TASK) break;
    }
    return maxima;
  };
}

export interface TestLevel {
  readonly alpha: number;
  readonly permutations: number;
}

/** How many shuffles must reach a statistic to put its p-value above `alpha`. */
function fatalCount({ alpha, permutations }: TestLevel): number {
  return Math.floor(alpha * (permutations + 1) + 1e-9);
}

export function checkLevel(level: TestLevel): void {
  if (fatalCount(level) > 0) return;
  const least = Math.ceil(1 / level.alpha - 1 - 1e-9);
  const expected = `at least ${least} for a p-value to reach \`alpha\`, which is ${level.alpha}`;
  throw invalidOption("permutations", level.permutations, expected);
}

export interface Verdict {
  readonly pValue: number;
  /** Whether the shuffles so far rule out a p-value of at most `alpha`. */
  readonly fails: boolean;
  /** The largest statistic of all sources under each shuffle that was tried. */
  readonly maxima: readonly number[];
}

function overallMaxima(
  sources: readonly Shuffles[],
  target: number,
  [count, enough]: readonly [number, number],
  context: Context,
): number[] {
  const overall = new Array<number>(count).fill(-Infinity);
  sources.forEach((source, i) => {
    const step = context.within(i / sources.length, (i + 1) / sources.length);
    const maxima = source(overall.length, target, enough, step);
    for (let k = 0, reached = 0; k < overall.length; k++) {
      overall[k] = Math.max(overall[k], maxima[k]);
      if (overall[k] >= target && ++reached === enough) overall.length = k + 1;
    }
  });
  return overall;
}

function verdictOf(maxima: readonly number[], target: number, level: TestLevel): Verdict {
  const reached = maxima.filter((maximum) => maximum >= target).length;
  const pValue = (reached + 1) / (maxima.length + 1);
  return { pValue, fails: reached >= fatalCount(level), maxima };
}

/** The first few shuffles of `permutationTest`. What fails here fails there. */
export function screen(
  sources: readonly Shuffles[],
  target: number,
  level: TestLevel,
  context: Context,
): Verdict {
  const count = Math.min(SCREENING_SHUFFLES, level.permutations);
  return verdictOf(overallMaxima(sources, target, [count, Infinity], context), target, level);
}

/**
 * Compares `target` with the largest statistic of all sources, shuffle by shuffle. It stops once
 * failure is certain, and the p-value is then that of the shuffles tried (Besag and Clifford,
 * "Sequential Monte Carlo p-values").
 */
export function permutationTest(
  sources: readonly Shuffles[],
  target: number,
  level: TestLevel,
  context: Context,
): Verdict {
  const screened = screen(sources, target, level, context.within(0, 0.1));
  if (screened.fails) return screened;
  const extent = [level.permutations, fatalCount(level)] as const;
  return verdictOf(overallMaxima(sources, target, extent, context.within(0.1, 1)), target, level);
}
