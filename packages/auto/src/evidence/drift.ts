import { DriftFilter, type Drift } from "@breakline/core-stats/internal";
import type { Rows } from "../fit/signal.js";

/** Generalised least squares in one segment. Each pair is for a flat level, then for a line. */
export interface DriftFit {
  readonly errors: readonly [number, number];
  /** The log determinants of the restricted likelihood. */
  readonly determinants: readonly [number, number];
  /** The variance of one row, given all before it. */
  readonly rowVariance: number;
  /** How much of a surprise in one row carries over to the next. */
  readonly persistence: number;
}

/**
 * Runs the Kalman filter over the values (y), a constant (c) and the positions (t) at once, and
 * regresses the first's innovations on the others'.
 * The values' own are written to `innovations`.
 */
export function fitUnderDrift(
  { values, positions, weights }: Rows,
  start: number,
  end: number,
  drift: Drift,
  innovations?: Float64Array,
): DriftFit {
  const originY = values[start];
  const originT = positions[start];
  const { coefficient } = drift;
  const filter = new DriftFilter(drift, 1e-3);
  // The precisions are multiplied, which is quicker than adding their logs.
  let product = 1;
  let steadyRows = 0;
  let stateY = 0;
  let stateC = 0;
  let stateT = 0;
  let cc = 0;
  let ct = 0;
  let tt = 0;
  let cy = 0;
  let ty = 0;
  let yy = 0;
  for (let row = start; row < end; row++) {
    if (filter.isSteady) steadyRows++;
    else {
      filter.advance();
      product *= filter.precision;
    }
    const { gain, precision } = filter;
    const y = values[row] - originY - stateY;
    const c = 1 - stateC;
    const t = positions[row] - originT - stateT;
    stateY = coefficient * stateY + gain * y;
    stateC = coefficient * stateC + gain * c;
    stateT = coefficient * stateT + gain * t;
    const weight = weights ? weights[row] * precision : precision;
    if (innovations) innovations[row] = (y + originY * c) * Math.sqrt(weight);
    cc += weight * c * c;
    ct += weight * c * t;
    tt += weight * t * t;
    cy += weight * c * y;
    ty += weight * t * y;
    yy += weight * y * y;
  }
  const flat = Math.max(0, yy - (cy * cy) / cc);
  const spread = tt - (ct * ct) / cc;
  const sloped = Math.max(0, flat - (ty - (ct * cy) / cc) ** 2 / spread) || 0;
  const determinant = Math.log(cc / product) - steadyRows * Math.log(filter.precision);
  return {
    errors: [flat, sloped],
    determinants: [determinant, determinant + Math.log(spread)],
    rowVariance: 1 / filter.precision,
    persistence: filter.gain,
  };
}
