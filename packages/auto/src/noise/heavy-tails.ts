import { logGamma } from "@breakline/core-stats";
import { mostMemory } from "../signal/rules.js";
import type { Autoregression, Residuals } from "./autoregression.js";

/** Below this kurtosis, Student's t with few degrees of freedom fits worse than the normal. */
const LEAST_KURTOSIS = 3.8;
/** Each number of degrees of freedom, and the kurtosis from which it is worth trying. */
const TAILS = [
  [4, LEAST_KURTOSIS],
  [1, 8],
] as const;
const MOST_ITERATIONS = 12;
/** The scale and the memory are fitted on about this many evenly spread rows. */
const SAMPLED_ROWS = 20_000;

interface StudentFit {
  readonly memory: number;
  /** The square of the scale. */
  readonly spread: number;
}

function kurtosis({ values, weights, segments }: Residuals, noise: Autoregression): number {
  let fourth = 0;
  for (const [start, end] of segments) {
    for (let row = start + 1; row < end; row++) {
      const innovation = values[row] - noise.memory * values[row - 1];
      const square = weights[row] * innovation * innovation;
      fourth += square * square;
    }
  }
  return fourth / (values.length * noise.variance ** 2);
}

/** One step of reweighted least squares. */
function improve(residuals: Residuals, degrees: number, fit: StudentFit): StudentFit {
  const { values, weights, segments, floor } = residuals;
  const { memory, spread } = fit;
  const stride = Math.ceil(values.length / SAMPLED_ROWS);
  let trusted = 0;
  let squares = 0;
  let cross = 0;
  let past = 0;
  for (const [start, end] of segments) {
    for (let row = start + 1; row < end; row += stride) {
      const previous = values[row - 1];
      const innovation = values[row] - memory * previous;
      const square = weights[row] * innovation * innovation + floor * (1 + memory * memory);
      const trust = 1 / (degrees * spread + square);
      trusted += trust;
      squares += trust * square;
      cross += trust * weights[row] * previous * values[row];
      past += trust * (weights[row] * previous * previous + floor);
    }
  }
  const limited = Math.min(mostMemory(values.length), Math.max(0, cross / past));
  return trusted > 0 ? { memory: limited, spread: squares / trusted } : fit;
}

function studentDeviance(residuals: Residuals, degrees: number, fit: StudentFit): number {
  const { values, weights, segments, floor } = residuals;
  const { memory, spread } = fit;
  const hidden = floor * (1 + memory * memory);
  const perSquare = 1 / (degrees * spread);
  let logTotal = 0;
  let product = 1;
  for (const [start, end] of segments) {
    for (let row = start; row < end; row++) {
      const innovation =
        row > start
          ? values[row] - memory * values[row - 1]
          : values[row] * Math.sqrt(1 - memory ** 2);
      // Multiplying first spares a logarithm for nearly every row.
      product *= 1 + (weights[row] * innovation * innovation + hidden) * perSquare;
      if (product < 1e100) continue;
      logTotal += Math.log(product);
      product = 1;
    }
  }
  const logFront = logGamma((degrees + 1) / 2) - logGamma(degrees / 2);
  // The last terms are those that the normal deviance leaves out.
  const perRow = Math.log(degrees * Math.PI * spread) - 2 * logFront - Math.log(2 * Math.PI) - 1;
  const fromStarts = -segments.length * Math.log(1 - memory * memory);
  return (degrees + 1) * (logTotal + Math.log(product)) + values.length * perRow + fromStarts;
}

/**
 * The least deviance with innovations from Student's t; Infinity where the tails are not heavy.
 * It lets jumps that come all the time count as noise.
 */
export function heavyTailedDeviance(residuals: Residuals, normal: Autoregression): number {
  const observed = kurtosis(residuals, normal);
  let least = Infinity;
  let fit: StudentFit = { memory: normal.memory, spread: normal.variance / 2 };
  for (const [degrees, leastKurtosis] of TAILS) {
    if (observed < leastKurtosis) break;
    for (let i = 0; i < MOST_ITERATIONS; i++) {
      const { spread } = fit;
      fit = improve(residuals, degrees, fit);
      if (Math.abs(fit.spread / spread - 1) < 0.005) break;
    }
    least = Math.min(least, studentDeviance(residuals, degrees, fit));
  }
  return least;
}
