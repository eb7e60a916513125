import { segmentBounds, type Context } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { indexOfLargest, sum } from "@breakline/core-stats/internal";
import type { Interval } from "@breakline/search/internal";
import { dwindlingSteps } from "../progress.js";
import type { Depths } from "./line-depths.js";
import { bridgeTail, groupStatistic, largestCusum, rankAtRandom } from "./ranks.js";

export interface WildSettings {
  readonly rows: number;
  readonly depths: Depths;
  readonly intervals: readonly Interval[];
  /** Shorter intervals have depths that say nothing. */
  readonly shortest: number;
  readonly minSize: number;
  readonly threshold: number;
  readonly random: Random;
}

export interface RankSplit {
  readonly index: number;
  readonly cusum: number;
  /** Nominal: it ignores that the interval was chosen among many. */
  readonly pValue: number;
}

interface Scanned extends RankSplit {
  readonly interval: Interval;
}

function scan(
  { depths, shortest, minSize, random }: WildSettings,
  intervals: readonly Interval[],
  context: Context,
): Scanned[] {
  const usable = intervals.filter(([start, end]) => end - start >= Math.max(shortest, 2 * minSize));
  if (usable.length === 0) return [];
  return depths(usable, context.within(0, 0.7).progress).map((own, k) => {
    context.progress(0.7 + (0.3 * k) / usable.length);
    const { split, cusum } = largestCusum(rankAtRandom(own, random), minSize);
    return { interval: usable[k], index: usable[k][0] + split, cusum, pValue: bridgeTail(cusum) };
  });
}

/** The splits above the threshold, in the order in which a falling threshold would reveal them. */
export function wildCandidates(settings: WildSettings, context: Context): RankSplit[] {
  const drawn = scan(settings, settings.intervals, context.within(0, 0.8));
  const nextStep = dwindlingSteps(context.within(0.8, 1));
  const found: (RankSplit & { appearsAt: number })[] = [];
  const segments = [{ start: 0, end: settings.rows, ceiling: Infinity }];
  for (const { start, end, ceiling } of segments) {
    const inside = drawn.filter(({ interval }) => interval[0] >= start && interval[1] <= end);
    const rivals = [...scan(settings, [[start, end]], nextStep()), ...inside];
    if (rivals.length === 0) continue;
    const { index, cusum, pValue } = rivals[indexOfLargest(rivals.map((rival) => rival.cusum))];
    if (cusum <= settings.threshold) continue;
    const appearsAt = Math.min(ceiling, cusum);
    found.push({ index, cusum, pValue, appearsAt });
    segments.push({ start, end: index, ceiling: appearsAt });
    segments.push({ start: index, end, ceiling: appearsAt });
  }
  // The sort is stable, which keeps parents before their children.
  found.sort((a, b) => b.appearsAt - a.appearsAt);
  return found.map(({ index, cusum, pValue }) => ({ index, cusum, pValue }));
}

/**
 * The strengthened Schwarz criterion of the first k candidates, from k = 0, on twice the paper's
 * scale and less a constant: rows × ln(share of the ranks' variance left) + k × penalty.
 */
export function schwarzCurve(
  candidates: readonly RankSplit[],
  ranks: Float64Array,
  penalty: number,
): number[] {
  const rows = ranks.length;
  const statistic = groupStatistic(ranks);
  return Array.from({ length: candidates.length + 1 }, (_, count) => {
    const changePoints = Int32Array.from(candidates.slice(0, count), ({ index }) => index).sort();
    const explained = sum(segmentBounds(changePoints, rows).map((bounds) => statistic(...bounds)));
    const left = Math.max(Number.EPSILON, 1 - explained / (rows - 1));
    return rows * Math.log(left) + count * penalty;
  });
}

/** The candidates that survive a correction for the number of intervals that were tried. */
export function significantCandidates(
  candidates: readonly RankSplit[],
  rule: "bonferroni" | "benjamini-hochberg",
  alpha: number,
  tried: number,
): RankSplit[] {
  const sorted = candidates.toSorted((a, b) => a.pValue - b.pValue);
  const passes = ({ pValue }: RankSplit, i: number): boolean =>
    pValue <= (alpha * (rule === "bonferroni" ? 1 : i + 1)) / tried;
  return sorted.slice(0, sorted.findLastIndex(passes) + 1);
}
