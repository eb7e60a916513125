import type { Shuffles } from "../permutation/permutation-test.js";
import type { Stretch } from "../permutation/stretch.js";

/**
 * Q for neighbouring blocks of l and m rows: lm/(l + m) times their unbiased energy distance, from
 * the sums of the distances over the pairs within the left block, the right block, and their union.
 */
export function energyStatistic(
  left: number,
  right: number,
  union: number,
  leftRows: number,
  rightRows: number,
): number {
  const rows = leftRows + rightRows;
  const spread = left / (leftRows - 1 || 1) + right / (rightRows - 1 || 1);
  return (2 * (union - (rows - 1) * spread)) / rows;
}

/** Shuffles are scanned in single precision. */
const RELATIVE_TOLERANCE = 1e-4;
/** Where Q is 0 in theory, it holds rounding error in proportion to the distances. */
const ROUNDING = 1e-12;

/** What a shuffle must reach to match `statistic`, among rows whose distances sum to `total`. */
export function energyTarget(statistic: number, total: number, rows: number): number {
  return statistic - RELATIVE_TOLERANCE * Math.abs(statistic) - (ROUNDING * total) / rows;
}

export interface EnergySplit {
  readonly index: number;
  readonly statistic: number;
}

export interface EnergyStretch extends Stretch {
  /** The split with the largest Q. With `freeEnd`, the right block may stop short of the end. */
  bestSplit(minSize: number, freeEnd: boolean): EnergySplit;
  /** The statistic of `bestSplit` under shuffles. */
  searchShuffles(minSize: number, freeEnd: boolean): Shuffles;
}

export interface StretchSettings {
  readonly seed: number;
  readonly blockSize?: number;
  /** Called now and then during long scans, so that they can be aborted. */
  readonly tick: () => void;
}
