/** One column, ready to be segmented: no gaps, outliers or cycles, and values of order 1. */
export interface Signal {
  readonly values: Float64Array;
  /** Where each row lies, centred, and one apart on average. */
  readonly positions: Float64Array;
  /** Inversely proportional to each row's noise variance. */
  readonly weights: Float64Array;
  /** The variance that rounding may hide. Without it, equal values would fit infinitely well. */
  readonly roundingVariance: number;
  /** The share of the values that stand in for outliers. */
  readonly outlierShare: number;
}

/** The rows `[start, end)` of each segment. */
export type Segments = readonly (readonly [start: number, end: number])[];

/** Whether segments are all flat, or may each have a slope. */
export type Shape = "level" | "trend";

/** The fit to one segment. */
export interface Line {
  readonly centre: number;
  /** The height at `centre`. */
  readonly level: number;
  /** Exactly 0 for a flat segment. */
  readonly slope: number;
}

export function heightAt({ centre, level, slope }: Line, position: number): number {
  return level + slope * (position - centre);
}

/** A first-order autoregression. */
export interface Noise {
  /** The coefficient, from 0 to below 1. */
  readonly memory: number;
  /** Of the innovations. */
  readonly variance: number;
  /** By what factor slower wandering raises the variance of a long mean, beyond that. */
  readonly inflation: number;
}

/** Writes the values less their segments' lines to `out`. */
export function subtractLines(
  { values, positions }: Signal,
  segments: Segments,
  lines: readonly Line[],
  out: Float64Array,
): Float64Array {
  for (let i = 0; i < segments.length; i++) {
    const [start, end] = segments[i];
    const { centre, level, slope } = lines[i];
    for (let row = start; row < end; row++) {
      out[row] = values[row] - level - slope * (positions[row] - centre);
    }
  }
  return out;
}
