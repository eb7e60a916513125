import type { Context, Series } from "@breakline/core";
import { mapValues, requireWithin } from "@breakline/core/internal";
import { ranks } from "@breakline/core-stats/internal";
import { Energy } from "../energy/energy.js";
import { scaledPoints } from "../energy/points.js";
import type { Placed } from "../permutation/change-tests.js";
import { seedFor } from "../permutation/shuffle-task.js";
import type { StretchSource } from "../permutation/stretch.js";
import { customScorer, customStretch } from "./custom-divergence.js";
import { blockEnergyScorer, energyScorer } from "./energy-scorer.js";
import { ksDistance, ksScorer, ksStretch, ksWindowScorer } from "./kolmogorov-smirnov.js";
import type { Cp3oOptions } from "./options.js";
import { balance, type Scorer } from "./programme.js";
import type { Settings } from "./settings.js";
import { windowScorer } from "./window-scorer.js";

const MOST_ROWS_WINDOWED = 50_000;

/** One divergence, in the forms that the search and the tests need. */
export interface Measure {
  readonly scorer: Scorer;
  /** For tests and refinement, which compare whole segments even where the search uses windows. */
  readonly stretchOf: StretchSource;
  /** What a score of 1 is in the units in which results are reported. */
  readonly unit: number;
  /** Present where the scorer may be inexact and this is not. */
  readonly exactScore?: (change: Placed) => number;
}

function energyMeasure(
  series: Series,
  options: Cp3oOptions,
  { grid, step, minSize, standardise, isTested, ranks: byRank }: Settings,
  context: Context,
): Measure {
  const data = byRank ? mapValues(series, ({ values }) => ranks(values)) : series;
  const points = scaledPoints(data, options.exponent, standardise);
  const energy = new Energy(points, { approximate: options.approximate, isTested }, context);
  function createScorer(): Scorer {
    if (options.divergence === "energy-window") {
      requireWithin(series.rows, {
        subject: "The divergence energy-window",
        unit: "rows",
        limit: MOST_ROWS_WINDOWED,
        instead: "Set `divergence` to energy.",
      });
      return windowScorer(points, grid, minSize - 1);
    }
    if (step === 1) return energyScorer(points, grid);
    return blockEnergyScorer(energy.blockSums(grid.bounds, context.progress), grid);
  }
  return { scorer: createScorer(), stretchOf: energy.stretch, unit: points.unit };
}

export function createMeasure(
  series: Series,
  options: Cp3oOptions,
  settings: Settings,
  context: Context,
): Measure {
  const { divergence } = options;
  if (divergence === "energy" || divergence === "energy-window") {
    return energyMeasure(series, options, settings, context);
  }
  const { seed } = context;
  const { grid } = settings;
  const columns = series.columns.map(({ values }) => values.slice());
  const slice = (start: number, end: number): Float64Array[] =>
    columns.map((values) => values.subarray(start, end));
  if (typeof divergence === "function") {
    return {
      scorer: customScorer(divergence, columns, grid),
      stretchOf: (start, end) =>
        customStretch(divergence, slice(start, end), seedFor(seed, start, end)),
      unit: 1,
    };
  }
  const stretchOf: StretchSource = (start, end) =>
    ksStretch(slice(start, end), seedFor(seed, start, end));
  if (divergence === "ks-window") {
    return { scorer: ksWindowScorer(columns, grid, settings.minSize), stretchOf, unit: 1 };
  }
  return {
    scorer: ksScorer(columns, grid, seed),
    stretchOf,
    unit: 1,
    exactScore: ([start, split, end]) =>
      2 * balance(split - start, end - split) * ksDistance(columns, start, split, end),
  };
}
