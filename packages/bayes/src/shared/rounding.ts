/** Nothing is taken to be more precise than this, in units where the values are of size 1. */
const LEAST_VARIANCE = 1e-12;

/**
 * The least variance that a run of values may be given, since equal values would otherwise look
 * infinitely precise. Where neighbours tie, it is the variance of rounding to the smallest step.
 */
export function varianceFloor(values: Float64Array): number {
  let resolution = Infinity;
  let hasTies = false;
  for (let row = 1; row < values.length; row++) {
    const step = Math.abs(values[row] - values[row - 1]);
    hasTies ||= step === 0;
    if (step > 0 && step < resolution) resolution = step;
  }
  const rounding = hasTies && resolution < Infinity ? resolution ** 2 / 12 : 0;
  return Math.max(LEAST_VARIANCE, rounding);
}
