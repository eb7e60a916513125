// Row-by-row arithmetic, as plain loops: a typed array's `map` is ten times slower.

/** `values + factor * other`, row by row. */
export function plus(values: Float64Array, other: Float64Array, factor = 1): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < result.length; row++) result[row] = values[row] + factor * other[row];
  return result;
}

/** The products, row by row. Absent factors are 1. */
export function times(values: Float64Array, factors?: Float64Array): Float64Array {
  if (!factors) return values;
  const result = new Float64Array(values.length);
  for (let row = 0; row < result.length; row++) result[row] = values[row] * factors[row];
  return result;
}

/** Replaces each value by its distance from `centre`. */
export function distancesFrom(values: Float64Array, centre: number): Float64Array {
  for (let row = 0; row < values.length; row++) values[row] = Math.abs(values[row] - centre);
  return values;
}

/** Residuals scaled so that each has the same variance. */
export function evened(residuals: Float64Array, weights?: Float64Array): Float64Array {
  if (!weights) return residuals;
  const result = new Float64Array(residuals.length);
  for (let row = 0; row < result.length; row++) {
    result[row] = residuals[row] * Math.sqrt(weights[row]);
  }
  return result;
}

/** What a fit leaves. */
export interface Noise {
  readonly variance: number;
  /** At lag 1. */
  readonly autocorrelation: number;
}

export function measureNoise(residuals: Float64Array): Noise {
  let squares = 0;
  let products = 0;
  for (let row = 0, previous = 0; row < residuals.length; previous = residuals[row++]) {
    squares += residuals[row] * residuals[row];
    products += residuals[row] * previous;
  }
  return { variance: squares / residuals.length, autocorrelation: products / squares || 0 };
}

/**
 * Replaces each residual by what it adds to the one `lag` rows before it. The noise starts afresh
 * at each change.
 */
export function whitenInPlace(
  residuals: Float64Array,
  changePoints: readonly number[],
  autocorrelation: number,
  lag = 1,
): void {
  if (autocorrelation === 0) return;
  const shrink = Math.sqrt(1 - autocorrelation ** 2);
  for (let i = changePoints.length - 1, row = residuals.length - 1; row >= 0; i--) {
    const start = i < 0 ? 0 : changePoints[i];
    for (; row >= start + lag; row--) residuals[row] -= autocorrelation * residuals[row - lag];
    for (; row >= start; row--) residuals[row] *= shrink;
  }
}
