import type { Context } from "@breakline/core";
import { indexOfLargest } from "@breakline/core-stats/internal";
import type { Interval } from "@breakline/search/internal";
import { createShuffles, permutationTest } from "../permutation/permutation-test.js";
import type { TestLevel } from "../permutation/permutation-test.js";
import { seedFor } from "../permutation/shuffle-task.js";
import { dwindlingSteps } from "../progress.js";
import { evidenceOf, gainCurve, gainShuffles, type Evidence } from "./gain.js";
import type { Learner, Predictor } from "./learner.js";

/** Shuffles that fall short of the gain by less than this for each row only differ by rounding. */
const ROUNDING = 1e-10;
const MOST_PARTS = 8;
/** In fewer rows, only a glaring change could pass the test. */
const LEAST_STRETCH = 40;

export interface SearchSettings {
  readonly columns: readonly Float64Array[];
  readonly learner: Learner;
  readonly minSize: number;
  readonly level: TestLevel;
  /** Where to look beside each whole segment. */
  readonly intervals: readonly Interval[];
  /** What takes a second look at a segment in which the first found nothing. */
  readonly secondLearner?: Learner;
  readonly mostChanges: number;
}

/** One segment of the split tree. */
export interface SplitNode {
  readonly start: number;
  readonly end: number;
  /** 0 for the whole series. */
  readonly depth: number;
  readonly bestSplit: number;
  readonly gain: number;
  /** Approximate. */
  readonly pValue: number;
  readonly significant: boolean;
  /** The gain of each split from the row `firstSplit` on. */
  readonly gains: Float64Array;
  readonly firstSplit: number;
}

interface Guessed {
  readonly interval: Interval;
  readonly predict: Predictor;
  readonly guesses: readonly number[];
  readonly fits: readonly Evidence[];
  /** The curve with the highest point, and that point. */
  readonly gains: Float64Array;
  readonly gain: number;
}

/** Fits at the quartiles: one guess in the middle would miss a regime that returns. */
function fitGuesses(settings: SearchSettings, interval: Interval, context: Context): Guessed {
  const { columns, learner, minSize } = settings;
  const [start, end] = interval;
  const rows = end - start;
  const own = columns.map((values) => values.subarray(start, end));
  const predict = learner(own, seedFor(context.seed, start, end), context.within(0, 0.2));
  const guesses = [1, 2, 3]
    .map((quarter) => Math.floor((quarter * rows) / 4))
    .filter((guess) => guess >= minSize && guess <= rows - minSize);
  const fits = predict(guesses, context.within(0.2, 1)).map((p, i) => evidenceOf(p, guesses[i]));
  const curves = fits.map((fit) => gainCurve(fit, minSize));
  const peaks = curves.map((curve) => curve[indexOfLargest(curve)]);
  const best = indexOfLargest(peaks);
  return { interval, predict, guesses, fits, gains: curves[best], gain: peaks[best] };
}

/** Tests the gain of the guesses, as that of a refit is biased upwards, and refits if it holds. */
function judge(
  { interval, predict, guesses, fits, gains: guessedGains, gain }: Guessed,
  { minSize, level }: SearchSettings,
  compared: number,
  context: Context,
): Omit<SplitNode, "start" | "end" | "depth"> {
  const [start, end] = interval;
  const job = { rows: end - start, seed: seedFor(context.seed, end, start), fits, minSize };
  // Bonferroni's rule for the intervals that the winner was picked from.
  const permutations = compared * (level.permutations + 1) - 1;
  const { pValue, fails } = permutationTest(
    [createShuffles(gainShuffles, job)],
    gain - ROUNDING * job.rows,
    { alpha: level.alpha / compared, permutations },
    context.within(0, 0.3),
  );
  const guess = minSize + indexOfLargest(guessedGains);
  const refit = (): Evidence =>
    fits[guesses.indexOf(guess)] ?? evidenceOf(predict([guess], context.within(0.3, 1))[0], guess);
  const gains = fails ? guessedGains : gainCurve(refit(), minSize);
  const peak = indexOfLargest(gains);
  const firstSplit = start + minSize;
  return {
    bestSplit: firstSplit + peak,
    gain: gains[peak],
    pValue: Math.min(1, compared * pValue),
    significant: !fails,
    gains,
    firstSplit,
  };
}

/** The segment, and its half-overlapping halves, quarters and so on. */
function nestedIntervals([start, end]: Interval, shortest: number): Interval[] {
  const intervals: Interval[] = [[start, end]];
  for (let parts = 2; parts <= MOST_PARTS && (end - start) / parts >= shortest; parts *= 2) {
    const edge = (half: number): number => start + Math.round((half * (end - start)) / (2 * parts));
    for (let half = 0; half + 2 <= 2 * parts; half++) intervals.push([edge(half), edge(half + 2)]);
  }
  return intervals;
}

/**
 * Where regimes return, both sides of every guess are mixtures, and a classifier's noise drowns the
 * difference. A stretch with one change in it has no such trouble.
 */
function lookWithin(
  settings: SearchSettings,
  segment: Interval,
  context: Context,
): Omit<SplitNode, "start" | "end" | "depth"> | undefined {
  const intervals = nestedIntervals(segment, Math.max(LEAST_STRETCH, 2 * settings.minSize));
  // Together they get half the level of the first look.
  const compared = 2 * intervals.length;
  const best = intervals
    .map((interval, i) => {
      const step = context.within((0.8 * i) / intervals.length, (0.8 * (i + 1)) / intervals.length);
      return fitGuesses(settings, interval, step);
    })
    .reduce((most, each) => (each.gain > most.gain ? each : most));
  // The shuffles are too liberal this far out in the tail, so the likelihood ratio must bear it too.
  // Two rows in one leaf each vouch for the other, which counts their evidence twice.
  if (best.gain / 2 < Math.log(compared / settings.level.alpha)) return undefined;
  const node = judge(best, settings, compared, context.within(0.8, 1));
  return node.significant ? node : undefined;
}

/** Every segment that was examined, parents first, and the splits that were made. */
export function growSplitTree(
  settings: SearchSettings,
  context: Context,
): { nodes: SplitNode[]; splits: SplitNode[]; capped: boolean } {
  const { columns, minSize, mostChanges } = settings;
  const intervals = settings.intervals.filter(([start, end]) => end - start >= 2 * minSize);
  const share = intervals.length > 0 ? 0.8 : 0;
  const ranked = intervals
    .map((interval, i) => {
      const step = context.within(
        (share * i) / intervals.length,
        (share * (i + 1)) / intervals.length,
      );
      return { interval, gain: fitGuesses(settings, interval, step).gain };
    })
    .sort((a, b) => b.gain - a.gain);
  const nextStep = dwindlingSteps(context.within(share, 1));

  function examine(start: number, end: number, depth: number): SplitNode[] {
    if (end - start < 2 * minSize) return [];
    const inside = ranked.filter(({ interval }) => interval[0] >= start && interval[1] <= end);
    let best = fitGuesses(settings, [start, end], nextStep());
    if (inside[0]?.gain > best.gain) best = fitGuesses(settings, inside[0].interval, nextStep());
    const first = judge(best, settings, inside.length + 1, nextStep());
    const { secondLearner: learner } = settings;
    const second =
      learner && !first.significant
        ? lookWithin({ ...settings, learner }, [start, end], nextStep())
        : undefined;
    return [{ start, end, depth, ...(second ?? first) }];
  }

  const nodes = examine(0, columns[0].length, 0);
  const waiting = nodes.filter(({ significant }) => significant);
  const splits: SplitNode[] = [];
  while (waiting.length > 0 && splits.length < mostChanges) {
    const [node] = waiting.splice(indexOfLargest(waiting.map(({ gain }) => gain)), 1);
    const { start, bestSplit, end, depth } = node;
    const children = [
      ...examine(start, bestSplit, depth + 1),
      ...examine(bestSplit, end, depth + 1),
    ];
    splits.push(node);
    nodes.push(...children);
    waiting.push(...children.filter(({ significant }) => significant));
  }
  return { nodes, splits, capped: waiting.length > 0 };
}
