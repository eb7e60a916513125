import { segmentBounds } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import { createProblem, segmentOptimally } from "@breakline/search/internal";
import { ascend, type AscentSettings, type Fit } from "./ascent.js";
import type { MeanModel } from "./mean-model.js";
import { isDiffuse, sharpEffects } from "./read-out.js";
import { segmentVariances } from "./segments.js";

export interface SearchSettings extends AscentSettings {
  readonly counts: Float64Array;
  /** The most effects, besides the baseline, that memory and the cells allow. */
  readonly mostEffects: number;
}

const FIRST_EFFECTS = 4;
const FIRST_EFFECTS_IN_PAPER = 2;
const SPARE_EFFECTS = 2;
const AGREEING_FITS = 3;
const ROUGH_TOLERANCE = 0.03;
const SHORTEST_SEGMENT = 3;

function neutralEffects(count: number, cells: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(cells).fill(1));
}

/** The baseline and one sharp effect for each change of the best penalised segmentation. */
function segmentedEffects(
  squares: Float64Array,
  settings: SearchSettings,
  most: number,
): Float64Array[] {
  const rows = squares.length;
  const { variance, cost: evaluate } = segmentVariances(squares, settings.counts);
  const minSize = Math.min(SHORTEST_SEGMENT, rows);
  const cost = { minSize, parameterCount: 1, splittingNeverRaises: true, evaluate };
  const problem = createProblem({ rows, cost, progress: settings.tick });
  const goal = { penalty: 2 * Math.log(1 + sum(settings.counts)), maxChanges: most };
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
  for (let fit = start; ;) {
    history.push(sharpEffects(fit, counts).length);
    const recent = history.slice(-AGREEING_FITS);
    const settled = recent.length === AGREEING_FITS && new Set(recent).size === 1;
    const spare = fit.posteriors.filter((effect) => isDiffuse(effect, counts)).length;
    const hasRoom = !hasBaseline || spare >= SPARE_EFFECTS;
    if ((settled && hasRoom) || fit.posteriors.length >= mostEffects) return fit;
    // With many effects and none to spare, single steps would take a time of their number squared.
    const wanted = hasRoom ? 1 : Math.ceil(fit.posteriors.length / 10);
    const added = neutralEffects(
      Math.min(wanted, mostEffects - fit.posteriors.length),
      counts.length,
    );
    fit = ascend([...fit.effects, ...added], fit.meanModel, settings);
  }
}

/** A start from no change creeps for long, so it is only finished where it is already ahead. */
function bestWithColdStart(warm: Fit, meanModel: MeanModel, settings: SearchSettings): Fit {
  const effects = neutralEffects(warm.effects.length, settings.counts.length);
  const tolerance = Math.max(settings.tolerance, ROUGH_TOLERANCE);
  const cold = ascend(effects, meanModel, { ...settings, tolerance });
  const height = ({ trace }: Fit): number => trace[trace.length - 1];
  return height(cold) > height(warm) ? ascend(effects, meanModel, settings) : warm;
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
  const best = meanModel.trend ? warm : bestWithColdStart(warm, createMean(), settings);
  return isAuto ? grow(best, settings) : best;
}
