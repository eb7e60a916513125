import type { Context } from "@breakline/core";
import { mean, standardDeviation } from "@breakline/core-stats";
import type { Energy } from "../energy/energy.js";
import { permutationTest, screen, SCREENING_SHUFFLES } from "../permutation/permutation-test.js";
import type { Shuffles, TestLevel, Verdict } from "../permutation/permutation-test.js";
import { dwindlingSteps } from "../progress.js";

/** How many standard deviations above the first shuffles a change needs no more of them. */
const CLEAR_LEAD = 10;

export interface DivisionSettings {
  readonly minSize: number;
  readonly freeEnd: boolean;
  readonly mostChanges: number;
  /** Where absent, every candidate is accepted. */
  readonly level?: TestLevel;
  readonly acceptEarly: boolean;
}

export interface Candidate {
  readonly index: number;
  readonly statistic: number;
  readonly pValue?: number;
  /** Set where the test stopped early, so that more shuffles would give a lower p-value. */
  readonly pValueIsBound?: boolean;
}

export interface Division {
  /** In the order of discovery. */
  readonly accepted: readonly Candidate[];
  readonly rejected?: Candidate;
  /** Whether one more change would have been accepted but for `mostChanges`. */
  readonly capped?: boolean;
}

/** A segment keeps its best split and its shuffles, so each step has only two new ones to scan. */
interface Segment extends Candidate {
  readonly start: number;
  readonly end: number;
  readonly target: number;
  readonly shuffles: Shuffles;
}

function scanSegment(
  energy: Energy,
  start: number,
  end: number,
  { minSize, freeEnd }: DivisionSettings,
): Segment[] {
  if (end - start < 2 * minSize) return [];
  const stretch = energy.stretch(start, end);
  const { index, statistic } = stretch.bestSplit(minSize, freeEnd);
  const shuffles = stretch.searchShuffles(minSize, freeEnd);
  const target = stretch.targetFor(statistic);
  return [{ start, end, index: start + index, statistic, target, shuffles }];
}

/** Tests the first segment's split against the shuffles of all segments. */
function testBest(
  segments: readonly Segment[],
  level: TestLevel,
  acceptEarly: boolean,
  context: Context,
): Verdict & { readonly pValueIsBound?: boolean } {
  const sources = segments.map(({ shuffles }) => shuffles);
  const { target } = segments[0];
  if (acceptEarly && level.permutations > SCREENING_SHUFFLES) {
    const screened = screen(sources, target, level, context);
    const clear = mean(screened.maxima) + CLEAR_LEAD * standardDeviation(screened.maxima);
    if (!screened.fails && target > clear) return { ...screened, pValueIsBound: true };
  }
  return permutationTest(sources, target, level, context);
}

/** Splits the segment with the largest statistic, for as long as that is significant. */
export function divide(energy: Energy, settings: DivisionSettings, context: Context): Division {
  const { level, mostChanges } = settings;
  const nextStep = dwindlingSteps(context, 0.2);
  const accepted: Candidate[] = [];
  const segments = scanSegment(energy, 0, energy.points.rows, settings);
  while (segments.length > 0) {
    const step = nextStep();
    step.progress(0);
    segments.sort((a, b) => b.statistic - a.statistic || a.start - b.start);
    const { start, index, end, statistic } = segments[0];
    const verdict = level && testBest(segments, level, settings.acceptEarly, step);
    const { pValue, pValueIsBound } = verdict ?? {};
    const candidate = { index, statistic, pValue, pValueIsBound };
    if (verdict?.fails) return { accepted, rejected: candidate };
    if (accepted.length === mostChanges) return { accepted, capped: level !== undefined };
    accepted.push(candidate);
    if (accepted.length === mostChanges && !(level && settings.freeEnd)) break;
    segments.shift();
    segments.push(...scanSegment(energy, start, index, settings));
    segments.push(...scanSegment(energy, index, end, settings));
  }
  return { accepted };
}
