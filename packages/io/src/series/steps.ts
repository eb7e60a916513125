/** 1 where nearly all steps that move go up, -1 where they go down, and otherwise 0. */
export function direction(values: Float64Array): number {
  let [rises, falls, previous] = [0, 0, NaN];
  for (const value of values) {
    if (value > previous) rises++;
    else if (value < previous) falls++;
    if (!Number.isNaN(value)) previous = value;
  }
  if (rises > 0 && rises >= 4 * falls) return 1;
  return falls > 0 && falls >= 4 * rises ? -1 : 0;
}

/** Whether there are at least two steps from row to row, and all fit. */
export function hasSteps(values: Float64Array, fits: (step: number) => boolean): boolean {
  return (
    values.length > 2 && values.every((value, row) => row === 0 || fits(value - values[row - 1]))
  );
}

export function isStrictlyOrdered(values: Float64Array): boolean {
  const sign = Math.sign(values[1] - values[0]);
  return hasSteps(values, (step) => step * sign > 0);
}

/** Missing values pass. */
export function within(values: Float64Array, low: number, high: number): boolean {
  return values.every((value) => !(value < low || value > high));
}

/** Missing values pass. */
export function areMultiples(values: Float64Array, unit: number): boolean {
  return values.every((value) => !(Math.abs(value % unit) > 0));
}
