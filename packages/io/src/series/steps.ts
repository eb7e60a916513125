// These run over whole columns, where plain loops are several times as fast as callbacks.

/** 1 where nearly all steps that move go up, -1 where they go down, and otherwise 0. */
export function direction(values: Float64Array): number {
  let rises = 0;
  let falls = 0;
  let previous = NaN;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value > previous) rises++;
    else if (value < previous) falls++;
    if (!Number.isNaN(value)) previous = value;
  }
  if (rises > 0 && rises >= 4 * falls) return 1;
  return falls > 0 && falls >= 4 * rises ? -1 : 0;
}

/** Whether there are at least two steps from row to row, and all fit. */
export function hasSteps(values: Float64Array, fits: (step: number) => boolean): boolean {
  for (let row = 1; row < values.length; row++) {
    if (!fits(values[row] - values[row - 1])) return false;
  }
  return values.length > 2;
}

export function isStrictlyOrdered(values: Float64Array): boolean {
  const sign = Math.sign(values[1] - values[0]);
  return hasSteps(values, (step) => step * sign > 0);
}

/** Missing values pass. */
export function within(values: Float64Array, low: number, high: number): boolean {
  for (let row = 0; row < values.length; row++) {
    if (values[row] < low || values[row] > high) return false;
  }
  return true;
}

/** Missing values pass. */
export function areMultiples(values: Float64Array, unit: number): boolean {
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row] % unit) > 0) return false;
  }
  return true;
}
