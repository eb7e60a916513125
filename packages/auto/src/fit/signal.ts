/** Values of moderate size to be cut into segments. */
export interface Signal {
  readonly values: Float64Array;
  /** Where each row lies; one apart on average. */
  readonly positions: Float64Array;
  /** Each row's precision, up to a constant. */
  readonly weights: Float64Array;
  /** A variance that rounding alone could leave. No fit is taken to be better. */
  readonly resolution: number;
  /** The share of the values that were outliers, and have stand-ins. */
  readonly outlierShare?: number;
}

export function sliceSignal(signal: Signal, start: number, end: number): Signal {
  return {
    values: signal.values.subarray(start, end),
    positions: signal.positions.subarray(start, end),
    weights: signal.weights.subarray(start, end),
    resolution: signal.resolution,
  };
}

/** `values + factor * other`, row by row. */
export function plus(values: Float64Array, other: Float64Array, factor = 1): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < result.length; row++) result[row] = values[row] + factor * other[row];
  return result;
}

/** What a fit leaves. */
export interface Noise {
  readonly variance: number;
  /** At lag 1. */
  readonly autocorrelation: number;
}

/** Without `weights` all rows count alike. */
export function measureNoise(residuals: Float64Array, weights?: Float64Array): Noise {
  let squares = 0;
  let products = 0;
  let previous = 0;
  for (let row = 0; row < residuals.length; row++) {
    const scaled = weights ? residuals[row] * Math.sqrt(weights[row]) : residuals[row];
    squares += scaled * scaled;
    products += scaled * previous;
    previous = scaled;
  }
  return { variance: squares / residuals.length, autocorrelation: products / squares || 0 };
}

/** What each residual adds to the one `lag` rows before it. The noise starts afresh at each change. */
export function innovations(
  residuals: Float64Array,
  changePoints: readonly number[],
  autocorrelation: number,
  lag = 1,
): Float64Array {
  if (autocorrelation === 0) return residuals;
  const result = new Float64Array(residuals.length);
  for (let row = lag; row < result.length; row++) {
    result[row] = residuals[row] - autocorrelation * residuals[row - lag];
  }
  const shrink = Math.sqrt(1 - autocorrelation ** 2);
  for (const start of [0, ...changePoints]) {
    for (let row = start; row < start + lag; row++) result[row] = shrink * residuals[row];
  }
  return result;
}
