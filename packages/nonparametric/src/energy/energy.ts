import { invalidOption, option, type Context, type Task } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { seedFor } from "../permutation/shuffle-task.js";
import { exactBlockSums, projectedBlockSums, type BlockSums } from "./block-sums.js";
import { exactShuffles, exactStretch } from "./exact-stretch.js";
import { slicePoints, type ScaledPoints } from "./points.js";
import { projectedShuffles, projectedStretch } from "./projected-stretch.js";
import type { EnergyStretch } from "./statistic.js";

const MOST_ROWS_EXACT_BY_DEFAULT = 5000;
/** Up to here an exact scan is about as quick as an approximate one. */
const MOST_ROWS_ALWAYS_EXACT = 1000;
/** The same for a single pass over all pairs, with no shuffles. */
const MOST_ROWS_SUMMED_BY_DEFAULT = 50_000;
const MOST_ROWS_SHUFFLED_EXACTLY = 20_000;
const MOST_ROWS_SUMMED_EXACTLY = 200_000;

export const energyTasks: readonly Task[] = [exactShuffles, projectedShuffles];

/** The options of every method that is built on the energy distance. */
export const energyOptions = {
  exponent: option.number({
    description:
      "The power to which distances are raised. At 2 only the mean is seen; very heavy tails need less than 1.",
    default: 1,
    above: 0,
    max: 2,
    advanced: true,
  }),
  standardise: option.boolean({
    description: "First divide each column by its noise, so that their units do not matter.",
    default: true,
  }),
  approximate: option.boolean({
    description:
      "Measure stretches of over 1,000 rows along random directions, in linear time. By default, on series of over 5,000 rows.",
    advanced: true,
  }),
};

export interface EnergySettings {
  readonly approximate?: boolean;
  readonly blockSize?: number;
  /** Whether shuffles will be asked for, which lowers the limit of exact work. */
  readonly isTested: boolean;
}

/** The energy statistic on one series: exact where that is affordable, or where it is demanded. */
export class Energy {
  readonly points: ScaledPoints;
  /** Whether long stretches are approximated. */
  readonly approximates: boolean;
  /** Whether any has been. */
  hasApproximated = false;
  private readonly settings: EnergySettings;
  private readonly context: Context;

  constructor(points: ScaledPoints, settings: EnergySettings, context: Context) {
    const isProjectable = points.exponent === 1 && !points.isMatrix;
    if (settings.approximate && !isProjectable) {
      const expected = "left out with a distance matrix, or with an `exponent` other than 1";
      throw invalidOption("approximate", true, expected);
    }
    this.points = points;
    this.settings = settings;
    this.context = context;
    this.approximates =
      settings.approximate ?? (isProjectable && points.rows > MOST_ROWS_EXACT_BY_DEFAULT);
    if (this.approximates) return;
    requireWithin(points.rows, {
      subject: settings.isTested ? "An exact energy test" : "The exact energy statistic",
      unit: "rows",
      limit: settings.isTested ? MOST_ROWS_SHUFFLED_EXACTLY : MOST_ROWS_SUMMED_EXACTLY,
      instead: "Leave out `approximate` and `exponent`, and long stretches are approximated.",
    });
  }

  /** The rows `[start, end)`, which wrap around beyond the last. */
  readonly stretch = (start: number, end: number): EnergyStretch => {
    const { seed, progress } = this.context;
    const points = slicePoints(this.points, start, end);
    const { blockSize } = this.settings;
    const settings = { seed: seedFor(seed, start, end), blockSize, tick: () => progress(0) };
    if (!this.approximates || points.rows <= MOST_ROWS_ALWAYS_EXACT) {
      return exactStretch(points, settings);
    }
    this.noteApproximation();
    return projectedStretch(points, settings);
  };

  blockSums(bounds: Int32Array, progress: (fraction: number) => void): BlockSums {
    const { points } = this;
    const most = this.settings.approximate ? MOST_ROWS_ALWAYS_EXACT : MOST_ROWS_SUMMED_BY_DEFAULT;
    if (!this.approximates || points.rows <= most) return exactBlockSums(points, bounds, progress);
    this.noteApproximation();
    return projectedBlockSums(points, bounds, this.context.seed, progress);
  }

  private noteApproximation(): void {
    this.hasApproximated = true;
    const message =
      "Distances within long stretches were approximated by binned projections. Turn off `approximate` for the exact, quadratic method.";
    this.context.warn("approximate", message);
  }
}
