import { standardise } from "@breakline/core-stats";
import type { Signal } from "../signal/signal.js";
import type { Adjusted } from "./adjust.js";
import { FEWEST_MOVES } from "./outliers.js";

/** A floor this far above the signal's variance hides all of it, so none need be higher. */
const SWAMPING = 1e8;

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
  const steps = values.length - 1;
  return steps - ties >= FEWEST_MOVES ? (finest * ties) / steps : 0;
}

/** `recorded` is the column before any cycle was taken out, which still shows its rounding. */
export function toSignal(
  { values: column, outliers, season }: Adjusted,
  recorded: Float64Array,
  positions: Float64Array,
): ScaledSignal {
  const { values, centre, scale } = standardise(column);
  const ofData = (roundingStep(recorded) / scale) ** 2 / 12;
  const ofDoubles = ((4 * Number.EPSILON * centre) / scale) ** 2;
  const ofSeason = ((season?.precision ?? 0) / scale) ** 2;
  const roundingVariance = Math.min(SWAMPING, ofData + ofDoubles + ofSeason);
  const weights = new Float64Array(values.length).fill(1);
  const outlierShare = outliers.length / values.length;
  return { values, positions, weights, roundingVariance, outlierShare, centre, scale };
}
