import { requireWithin } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import type { Evaluator } from "../sums/evaluator.js";
import { wideSquaredError } from "../sums/wide-squared-error.js";

const [LEAST_FEATURES, USUAL_FEATURES] = [32, 256];
const USUAL_CELLS = 32_000_000;
const MOST_CELLS = 100_000_000;

export function defaultFeatureCount(rows: number): number {
  const affordable = 4 * Math.floor(USUAL_CELLS / rows / 4);
  return Math.max(LEAST_FEATURES, Math.min(USUAL_FEATURES, affordable));
}

/**
 * Cosines and sines whose inner products estimate 2^(−‖x − y‖²) without bias (Rahimi and Recht,
 * "Random Features for Large-Scale Kernel Machines"). An odd `count` is rounded up.
 */
export function randomFeatures(
  columns: readonly Float64Array[],
  rows: number,
  count: number,
): Float64Array[] {
  requireWithin(rows * count, {
    subject: "The cost rbf",
    unit: "cells (rows times `features`)",
    limit: MOST_CELLS,
    instead: "Lower `features`, or use the cost empirical or rank.",
  });
  const random = createRandom(1);
  const waves = Math.ceil(count / 2);
  const height = 1 / Math.sqrt(waves);
  return Array.from({ length: waves }, () => {
    const phases = new Float64Array(rows);
    for (const values of columns) {
      const frequency = Math.sqrt(2 * Math.LN2) * random.normal();
      for (let row = 0; row < rows; row++) phases[row] += frequency * values[row];
    }
    const sines = new Float64Array(rows);
    for (let row = 0; row < rows; row++) {
      sines[row] = height * Math.sin(phases[row]);
      phases[row] = height * Math.cos(phases[row]);
    }
    return [phases, sines];
  }).flat();
}

/** The kernel cost where the features can be written down: it is their squared error. */
export function featureScatter(features: readonly Float64Array[]): Evaluator {
  return wideSquaredError(features.map((values) => ({ values, centre: values[0], scale: 1 })));
}

export function featureProduct(
  features: readonly Float64Array[],
  first: number,
  second: number,
): number {
  let total = 0;
  for (let j = 0; j < features.length; j++) total += features[j][first] * features[j][second];
  return total;
}
