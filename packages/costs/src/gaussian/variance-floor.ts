import { standardise } from "@breakline/core-stats/internal";
import { typicalStep } from "../noise/column-noise.js";

/** A centred column in units where the least variance that a segment may have is 1. */
export interface FlooredColumn {
  readonly values: Float64Array;
  /** ln of that least variance, in the user's units. */
  readonly logFloor: number;
  /** The smallest sum of squares that must be told from rounding error, in these units. */
  readonly finest: number;
}

/** The floor as a share of the noise's sd. */
const RELATIVE_FLOOR = 1e-5;
/** Keeps the floor above what precise sums can resolve, as a share of the column's sd. */
const LEAST_FLOOR = 1e-11;

/** The smallest step between neighbours where some are equal, and 0 where none are. */
function roundingStep(values: Float64Array): number {
  let least = Infinity;
  let ties = 0;
  for (let i = 1; i < values.length; i++) {
    const step = Math.abs(values[i] - values[i - 1]);
    if (step === 0) ties++;
    else if (step < least) least = step;
  }
  return ties > 0 ? least : 0;
}

function divideInPlace(values: Float64Array, divisor: number): void {
  for (let i = 0; i < values.length; i++) values[i] /= divisor;
}

/**
 * Without a floor, equal neighbours would have an infinite likelihood. It is at least the variance
 * of rounding to the smallest step in the data, so that ties in rounded values are no evidence.
 */
export function floorColumn(column: Float64Array): FlooredColumn {
  const { values, scale } = standardise(column);
  const resolution = roundingStep(values);
  const noise = typicalStep(values);
  const rounding = resolution < Infinity ? resolution / Math.sqrt(12) : 0;
  const floor = Math.max(RELATIVE_FLOOR * noise, rounding, LEAST_FLOOR);
  divideInPlace(values, floor);
  return {
    values,
    logFloor: 2 * (Math.log(floor) + Math.log(scale)),
    finest: resolution > 0 ? 1 : ((0.01 * noise) / floor) ** 2,
  };
}

/**
 * The least of ln s + variance / s − 1 over s ≥ 1. Unlike a clamp, this constrained maximum
 * likelihood keeps the promise that splitting never raises the cost.
 */
export function flooredLog(variance: number): number {
  return variance >= 1 ? Math.log(variance) : variance - 1;
}
