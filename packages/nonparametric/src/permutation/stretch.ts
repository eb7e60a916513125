import { indexOfLargest } from "@breakline/core-stats/internal";
import type { Shuffles } from "./permutation-test.js";

/** Some neighbouring rows, ready to have their two sides compared. Splits count from its start. */
export interface Stretch {
  readonly rows: number;
  /** For each of the rising splits, the divergence between its sides of l and m rows × lm/(l + m). */
  statisticsAt(splits: Int32Array): Float64Array;
  /** What a shuffle must reach to match a statistic: a little less, so that ties count. */
  targetFor(statistic: number): number;
  /** The largest statistic over all splits, or over a grid of them that holds `split`. */
  shuffles(minSize: number, split: number): Shuffles;
}

/** Gives the stretch of the rows `[start, end)`. */
export type StretchSource = (start: number, end: number) => Stretch;

const GRID_STEPS = 100;
const GROWTH_NEAR_ENDS = 1.5;
const ZOOM_STEPS = 256;

/**
 * The bounds 0 and `rows`, and between them evenly spread splits, finer towards both ends, that
 * leave `minSize` rows on each side. `split` is among them.
 */
export function gridBounds(
  rows: number,
  minSize: number,
  split = minSize,
  steps = GRID_STEPS,
): Int32Array {
  const bounds = new Set([0, split, rows]);
  const step = Math.ceil(rows / steps);
  for (let reach = minSize; 2 * reach <= rows;) {
    bounds.add(reach).add(rows - reach);
    reach = Math.min(reach + step, Math.ceil(reach * GROWTH_NEAR_ENDS));
  }
  return Int32Array.from(bounds.add(rows >> 1)).sort();
}

/** 0, the splits, and `rows`. */
export function enclose(splits: ArrayLike<number>, rows: number): Int32Array {
  const bounds = new Int32Array(splits.length + 2);
  bounds.set(splits, 1);
  bounds[splits.length + 1] = rows;
  return bounds;
}

/** The split from `low` to `high` with the largest statistic. A wide range is narrowed in stages. */
export function bestSplitBetween(
  statisticsAt: Stretch["statisticsAt"],
  low: number,
  high: number,
): number {
  for (;;) {
    const step = Math.ceil((high - low + 1) / ZOOM_STEPS);
    const splits = new Int32Array(Math.floor((high - low) / step) + 1).map(
      (_, i) => low + i * step,
    );
    const best = splits[indexOfLargest(statisticsAt(splits))];
    if (step === 1) return best;
    [low, high] = [Math.max(low, best - step), Math.min(high, best + step)];
  }
}
