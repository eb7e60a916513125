import { mostMemory } from "../signal/rules.js";
import type { Segments, Signal } from "../signal/signal.js";

const BISECTIONS = 24;

/** What a segmentation leaves of a signal. */
export interface Residuals {
  readonly values: Float64Array;
  readonly weights: Float64Array;
  readonly segments: Segments;
  /** White noise of this variance is taken to be present besides. */
  readonly floor: number;
}

export interface Autoregression {
  readonly memory: number;
  readonly variance: number;
  /** The -2 log-likelihood, less the terms that are the same for all segmentations. */
  readonly deviance: number;
}

/** Running sums of squares resolve a variance down to this share of their total. */
const RESOLUTION = 1e-14;

/** The least variance that a fit to this signal can be said to have. */
export function varianceFloor({ values, weights, roundingVariance }: Signal): number {
  let squares = 0;
  let weight = 0;
  for (let row = 0; row < values.length; row++) {
    squares += weights[row] * values[row] * values[row];
    weight += weights[row];
  }
  return RESOLUTION * (squares || weight) + (roundingVariance * weight) / values.length;
}

/** The maximum likelihood AR(1) noise, which starts afresh in each segment. */
export function fitAutoregression({ values, weights, segments, floor }: Residuals): Autoregression {
  const rows = values.length;
  // The innovations' sum of squares is squares − 2φ·cross + φ²·inner.
  let squares = rows * floor;
  let inner = rows * floor;
  let cross = 0;
  for (const [start, end] of segments) {
    const first = weights[start] * values[start] * values[start];
    squares += first;
    inner -= first;
    for (let row = start + 1; row < end; row++) {
      const weighted = weights[row] * values[row - 1];
      squares += weights[row] * values[row] * values[row];
      cross += weighted * values[row];
      inner += weighted * values[row - 1];
    }
  }
  const varianceAt = (memory: number): number =>
    Math.max(floor, (squares - 2 * memory * cross + memory * memory * inner) / rows);

  let memory = 0;
  for (let i = 0, high = mostMemory(rows); i < BISECTIONS; i++) {
    const middle = (memory + high) / 2;
    const fromStarts = (segments.length * middle) / (1 - middle * middle);
    if ((middle * inner - cross) / varianceAt(middle) + fromStarts > 0) high = middle;
    else memory = middle;
  }
  const variance = varianceAt(memory);
  const deviance = rows * Math.log(variance) - segments.length * Math.log(1 - memory * memory);
  return { memory, variance, deviance };
}

/** What each residual adds to the one before it, without regard to the weights. */
export function innovations(
  values: Float64Array,
  segments: Segments,
  memory: number,
): Float64Array {
  const result = new Float64Array(values.length);
  for (const [start, end] of segments) {
    result[start] = values[start] * Math.sqrt(1 - memory * memory);
    for (let row = start + 1; row < end; row++)
      result[row] = values[row] - memory * values[row - 1];
  }
  return result;
}

/** The correlation of centred values with their neighbours. */
export function lagCorrelation(values: Float64Array): number {
  let cross = 0;
  let squares = values[0] * values[0];
  for (let row = 1; row < values.length; row++) {
    cross += values[row] * values[row - 1];
    squares += values[row] * values[row];
  }
  return cross / squares || 0;
}
