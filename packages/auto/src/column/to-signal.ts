import { standardise } from "@breakline/core-stats";
import type { Signal } from "../signal/signal.js";

/** A signal, and the way back to its column's units: value = centre + scale · signal. */
export interface ScaledSignal extends Signal {
  readonly centre: number;
  readonly scale: number;
}

/** The finest step between neighbours, discounted by how seldom they are equal. */
function roundingStep(values: Float64Array): number {
  let finest = Infinity;
  let ties = 0;
  for (let row = 1; row < values.length; row++) {
    const step = Math.abs(values[row] - values[row - 1]);
    if (step === 0) ties++;
    else if (step < finest) finest = step;
  }
  return finest < Infinity ? (finest * ties) / (values.length - 1) : 0;
}

/** `recorded` is the column before any cycle was taken out, which still shows its rounding. */
export function toSignal(
  { values: column, outliers }: { values: Float64Array; outliers: readonly number[] },
  recorded: Float64Array,
  positions: Float64Array,
): ScaledSignal {
  const { values, centre, scale } = standardise(column);
  const ofData = (roundingStep(recorded) / scale) ** 2 / 12;
  const ofDoubles = ((4 * Number.EPSILON * centre) / scale) ** 2;
  const roundingVariance = Math.min(1, ofData + ofDoubles);
  const weights = new Float64Array(values.length).fill(1);
  const outlierShare = outliers.length / values.length;
  return { values, positions, weights, roundingVariance, outlierShare, centre, scale };
}
