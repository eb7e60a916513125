import type { Context } from "@breakline/core";
import { dwindlingSteps } from "../progress.js";
import { nearestSubsequences } from "./neighbours.js";
import { decidingNeighbours, rankSumTest, scoreProfile } from "./profile.js";
import { isSamplingPhase } from "./sampling-phase.js";

/** The squared z at which a rank-sum test has the paper's p-value of 1e-15. */
const PAPER_THRESHOLD = 64.43;
/** What the threshold gains with each unit of the logarithm of the number of intervals tried. */
const MULTIPLICITY_SLOPE = 4.5;
/** A split that scores below this may have been blurred by changes that were not yet known. */
const CLEAR_SCORE = 0.8;

export interface SplitSettings {
  readonly columns: readonly Float64Array[];
  readonly window: number;
  readonly minSize: number;
  /** For the corrected rank-sum statistic. Where absent, the paper's test is used. */
  readonly threshold?: number;
  /** No neighbour lies further away than this. */
  readonly band: number;
  readonly mostChanges: number;
  /** Whether it goes on to `mostChanges` once no split passes the test. */
  readonly isCountFixed: boolean;
}

/** The best split of one interval, with neighbours confined to it. */
export interface Split {
  readonly start: number;
  readonly index: number;
  readonly score: number;
  readonly statistic: number;
  /** The score at each row from `start` on; NaN where a split is not allowed. */
  readonly profile: Float32Array;
  readonly isSamplingPhase: () => boolean;
}

export interface Candidate extends Split {
  readonly passes: boolean;
  readonly rank: number;
}

type Interval = readonly [start: number, end: number];

function bestSplit([start, end]: Interval, settings: SplitSettings, context: Context): Split {
  const { window, minSize, threshold } = settings;
  const columns = settings.columns.map((values) => values.subarray(start, end));
  const deciding = decidingNeighbours(nearestSubsequences(columns, window, context).indices);
  const last = end - start - minSize;
  const profile = scoreProfile(deciding, window)
    .fill(NaN, 0, minSize)
    .fill(NaN, last + 1);
  let best = minSize;
  for (let split = minSize; split <= last; split++)
    if (profile[split] > profile[best]) best = split;
  const { plain, corrected } = rankSumTest(deciding, best, window);
  let isPhase = threshold === undefined ? false : undefined;
  return {
    start,
    index: start + best,
    score: profile[best],
    statistic: threshold === undefined ? plain : corrected,
    profile,
    isSamplingPhase: () => (isPhase ??= isSamplingPhase(columns, best, window)),
  };
}

/** Intervals of `length` rows, each overlapping the next by half, from `origin`; cut to the segment. */
function tiles([start, end]: Interval, length: number, origin: number): Interval[] {
  const stride = length / 2;
  const found: Interval[] = [];
  for (let k = Math.floor((start - origin) / stride); found.at(-1)?.[1] !== end; k++) {
    const from = origin + k * stride;
    found.push([Math.max(start, Math.round(from)), Math.min(end, Math.round(from + length))]);
  }
  return found;
}

/**
 * Where to look for a split, the longest intervals first. A regime that returns has neighbours on
 * both sides of any split, so only a shorter interval shows it.
 */
function intervalLevels(segment: Interval, band: number): Interval[][] {
  const length = segment[1] - segment[0];
  // These lie on one grid for the whole series, so that a split leaves most of them as they were.
  if (length > band) return [tiles(segment, band, 0), tiles(segment, band / 4, 0)];
  return [
    [segment],
    tiles(segment, length / 2, segment[0]),
    tiles(segment, length / 4, segment[0]),
  ];
}

function isBetter(candidate: Candidate, than: Candidate | undefined): boolean {
  if (!than) return true;
  return candidate.passes === than.passes ? candidate.rank > than.rank : candidate.passes;
}

/** Gives the best split of any segment, and remembers the intervals that it has scored. */
function candidateFinder(
  settings: SplitSettings,
  context: Context,
): { find: (segment: Interval) => Candidate | undefined; firstLevel: Split[] } {
  const { band, minSize, threshold, columns } = settings;
  const scored = new Map<string, Split>();
  const nextStep = dwindlingSteps(context, 0.15 * Math.min(1, band / columns[0].length));
  const firstLevel: Split[] = [];

  function splitOf(interval: Interval): Split {
    const key = interval.join();
    const split = scored.get(key) ?? bestSplit(interval, settings, nextStep());
    scored.set(key, split);
    return split;
  }

  function find(segment: Interval): Candidate | undefined {
    const longest = Math.min(band, segment[1] - segment[0]);
    let best: Candidate | undefined;
    let tried = 0;
    for (const level of intervalLevels(segment, band)) {
      const intervals = level.filter(([start, end]) => end - start >= 2 * minSize);
      tried += intervals.length;
      const bar =
        threshold === undefined
          ? PAPER_THRESHOLD
          : threshold + MULTIPLICITY_SLOPE * Math.log(tried);
      const isFirst = scored.size === 0;
      for (const interval of intervals) {
        const split = splitOf(interval);
        if (isFirst) firstLevel.push(split);
        const rank = (split.score + (interval[1] - interval[0]) / longest) / 2;
        const candidate = { ...split, rank, passes: split.statistic > bar };
        if (!isBetter(candidate, best)) continue;
        candidate.passes &&= !split.isSamplingPhase();
        if (isBetter(candidate, best)) best = candidate;
      }
      if (best?.passes) break;
    }
    return best;
  }
  return { find, firstLevel };
}

/** Looks for each unclear split again between its neighbours, the least clear first. */
function revise(
  splits: Candidate[],
  find: (segment: Interval) => Candidate | undefined,
  { columns, isCountFixed }: SplitSettings,
): void {
  if (splits.length < 2) return;
  const unclear = splits.filter(({ score }) => score < CLEAR_SCORE);
  for (const split of unclear.sort((a, b) => a.score - b.score)) {
    const at = splits.indexOf(split);
    const again = find([splits[at - 1]?.index ?? 0, splits[at + 1]?.index ?? columns[0].length]);
    if (again?.passes) splits[at] = again;
    else if (!isCountFixed) splits.splice(at, 1);
  }
}

/** Binary segmentation, best first. `examined` has the longest intervals, whether split or not. */
export function findSplits(
  settings: SplitSettings,
  context: Context,
): { splits: Candidate[]; examined: Split[]; capped: boolean } {
  const { find, firstLevel } = candidateFinder(settings, context);
  const open = new Map<Candidate, Interval>();
  function examine(segment: Interval): void {
    const candidate = find(segment);
    if (candidate && (candidate.passes || settings.isCountFixed)) open.set(candidate, segment);
  }

  const splits: Candidate[] = [];
  examine([0, settings.columns[0].length]);
  while (open.size > 0 && splits.length < settings.mostChanges) {
    const [best, [start, end]] = [...open].reduce((a, b) => (isBetter(b[0], a[0]) ? b : a));
    open.delete(best);
    splits.push(best);
    if (settings.isCountFixed && splits.length === settings.mostChanges) break;
    examine([start, best.index]);
    examine([best.index, end]);
  }
  splits.sort((a, b) => a.index - b.index);
  revise(splits, find, settings);
  return { splits, examined: firstLevel, capped: !settings.isCountFixed && open.size > 0 };
}
