/**
 * One pass of dynamic programming. For each end it sets
 * `totals[end] = penalty + min(entry[start] + cost of [start, end))`, and records the start.
 * A penalised search passes one array as both `entry` and `totals`; a fixed count chains passes.
 */
export interface Sweep {
  readonly entry: Float64Array;
  readonly totals: Float64Array;
  readonly starts: Int32Array;
  readonly penalty: number;
  /** Values this close count as tied, whatever their size. */
  readonly resolution: number;
}

const ROUNDING = 1e-14;

/** How close to `value` another must be to tie. A tie goes to the earlier start. */
export function tieTolerance({ resolution }: Sweep, value: number): number {
  return value < Infinity ? resolution + ROUNDING * Math.abs(value) : resolution;
}
