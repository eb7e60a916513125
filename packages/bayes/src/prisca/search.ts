import { segmentBounds } from "@breakline/core";
import { prefixSums } from "@breakline/core-stats";
import { createProblem, segmentOptimally } from "@breakline/search";
import { ascend, type AscentSettings, type Fit } from "./ascent.js";
import type { MeanModel } from "./mean-model.js";
import { isDiffuse, sharpEffects } from "./read-out.js";

export interface SearchSettings extends AscentSettings {
  readonly counts: Float64Array;
  /** The most effects, besides the baseline, that memory and the cells allow. */
  readonly mostEffects: number;
}

const FIRST_EFFECTS = 4;
const FIRST_EFFECTS_IN_PAPER = 2;
const SPARE_EFFECTS = 2;
const AGREEING_FITS = 3;
const SHORTEST_SEGMENT = 3;

function neutralEffects(count: number, cells: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(cells).fill(1));
}

/** The baseline and one sharp effect for each change of the best penalised segmentation. */
function segmentedEffects(squares: Float64Array, settings: SearchSettings, most: number): Float64Array[] {
  const rows = squares.length;
  const [counts, sums] = [prefixSums(settings.counts), prefixSums(squares)];
  // Below this, a difference of running sums is rounding error.
  const least = 1e-15 * sums[rows];
  const variance = (start: number, end: number): number =>
    counts[end] > counts[start] ? (sums[end] - sums[start] + least) / (counts[end] - counts[start]) : 1;
  const cost = {
    minSize: Math.min(SHORTEST_SEGMENT, rows),
    parameterCount: 1,
    splittingNeverRaises: true,
    evaluate: (start: number, end: number): number =>
      (counts[end] - counts[start]) * Math.log(variance(start, end)),
  };
  const problem = createProblem({ rows, cost, progress: settings.tick });
  const goal = { penalty: 2 * Math.log(1 + counts[rows]), maxChanges: most };
  const segments = segmentBounds(segmentOptimally(problem, goal).changePoints, rows);
  const variances = segments.map(([start, end]) => variance(start, end));
  return segments.map(([start], i) =>
    new Float64Array(rows).fill(1).fill((variances[i - 1] ?? 1) / variances[i], start),
  );
}

/** Adds one neutral effect at a time, until the count of changes has settled with room to spare. */
function grow(start: Fit, settings: SearchSettings): Fit {
  const { counts, hasBaseline, mostEffects } = settings;
  const history: number[] = [];
  for (let fit = start; ; ) {
    history.push(sharpEffects(fit, counts).length);
    const recent = history.slice(-AGREEING_FITS);
    const settled = recent.length === AGREEING_FITS && new Set(recent).size === 1;
    const spare = fit.posteriors.filter((effect) => isDiffuse(effect, counts)).length;
    const hasRoom = !hasBaseline || spare >= SPARE_EFFECTS;
    if ((settled && hasRoom) || fit.posteriors.length >= mostEffects) return fit;
    // With many effects and none to spare, single steps would take a time of their number squared.
    const wanted = hasRoom ? 1 : Math.ceil(fit.posteriors.length / 10);
    const added = neutralEffects(Math.min(wanted, mostEffects - fit.posteriors.length), counts.length);
    fit = ascend([...fit.effects, ...added], fit.meanModel, settings);
  }
}

/**
 * Ascent is local, and a short burst needs two effects to enter together. So a start from no change
 * competes with one from a segmentation, at the same number of effects.
 */
export function fitEffects(
  createMean: () => MeanModel,
  effects: number | "auto",
  settings: SearchSettings,
): Fit {
  const { counts, hasBaseline, mostEffects } = settings;
  const isAuto = effects === "auto";
  if (!hasBaseline) {
    const count = isAuto ? Math.min(FIRST_EFFECTS_IN_PAPER, mostEffects) : effects;
    const fit = ascend(neutralEffects(count, counts.length), createMean(), settings);
    return isAuto ? grow(fit, settings) : fit;
  }
  const meanModel = createMean();
  const seeded = segmentedEffects(meanModel.squares, settings, isAuto ? mostEffects : effects);
  const wanted = Math.max(FIRST_EFFECTS, seeded.length - 1 + SPARE_EFFECTS);
  const total = 1 + (isAuto ? Math.min(wanted, mostEffects) : effects);
  const padding = neutralEffects(total - seeded.length, counts.length);
  const warm = ascend([...seeded, ...padding], meanModel, settings);
  // A trend's penalty differs between fits, which would decide the comparison.
  const cold = meanModel.trend
    ? warm
    : ascend(neutralEffects(total, counts.length), createMean(), settings);
  const height = ({ trace }: Fit): number => trace[trace.length - 1];
  const best = height(cold) > height(warm) ? cold : warm;
  return isAuto ? grow(best, settings) : best;
}
