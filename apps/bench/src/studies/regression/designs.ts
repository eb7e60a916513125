import type { Series } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";

export type Respond = (signal: number, random: Random) => number;

export const gaussian =
  (noise: number): Respond =>
  (signal, random) =>
    signal + noise * random.normal();
export const binary: Respond = (signal, random) =>
  +(random.uniform() < 1 / (1 + Math.exp(-signal)));
export const counts: Respond = (signal, random) => random.poisson(Math.exp(signal));

export interface RegressionDesign {
  readonly rows: number;
  readonly changePoints: readonly number[];
  /** One list for each segment. Any more are ignored, so that a design can be run with no change. */
  readonly coefficients: readonly ArrayLike<number>[];
  readonly respond: Respond;
  /** Between neighbouring covariates, falling geometrically with their distance. */
  readonly correlation?: number;
}

export function drawRegression(design: RegressionDesign, random: Random): Series {
  const { rows, changePoints, coefficients, respond, correlation = 0 } = design;
  const size = coefficients[0].length;
  const cells = new Float64Array(size + 1);
  const covariates = cells.subarray(1);
  function drawRow(segment: number): Float64Array {
    covariates[0] = random.normal();
    for (let j = 1; j < size; j++)
      covariates[j] =
        correlation * covariates[j - 1] + Math.sqrt(1 - correlation ** 2) * random.normal();
    cells[0] = respond(dot(covariates, coefficients[segment]), random);
    return cells;
  }
  return drawSeries(rows, changePoints, drawRow, { response: true });
}

/** `size` coefficients, of which those at `support` are drawn and the rest are 0. */
export function sparse(
  size: number,
  support: ArrayLike<number>,
  value: (j: number) => number,
): Float64Array {
  const coefficients = new Float64Array(size);
  for (const j of Array.from(support)) coefficients[j] = value(j);
  return coefficients;
}

export function between(low: number, high: number, random: Random): number {
  return low + (high - low) * random.uniform();
}

export function withoutChange(design: RegressionDesign): RegressionDesign {
  return { ...design, changePoints: [] };
}
