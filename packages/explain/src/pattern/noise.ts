import { DriftFilter, type Drift } from "@breakline/core-stats/internal";

/** A model this far behind the best, in -2 log-likelihood, has no weight worth counting. */
const IMPLAUSIBLE = 30;
/** From one coefficient to the next, dependence lasts this many times as long. */
const LASTING_STEP = 1.26;

/** Turns the default method's noise into independent values of one variance. */
export function whitener(
  noise: Drift,
  rows: number,
): { whiten: (values: Float64Array) => Float64Array; logDeterminant: number } {
  const { coefficient } = noise;
  const [gains, scales] = [new Float64Array(rows), new Float64Array(rows)];
  const filter = new DriftFilter(noise);
  let logDeterminant = 0;
  for (let row = 0; row < rows; row++) {
    filter.advance();
    gains[row] = filter.gain;
    scales[row] = Math.sqrt(filter.precision);
    logDeterminant -= Math.log(filter.precision);
  }
  function whiten(values: Float64Array): Float64Array {
    const innovations = new Float64Array(rows);
    for (let row = 0, expected = 0; row < rows; row++) {
      const surprise = values[row] - expected;
      innovations[row] = surprise * scales[row];
      expected = coefficient * expected + gains[row] * surprise;
    }
    return innovations;
  }
  return { whiten, logDeterminant };
}

/**
 * Tries noise models along a few paths, each from little dependence to much, and leaves a path once
 * it falls far behind its own best. Returns the plausible ones, the best first.
 */
export function tryNoises<Trial extends { readonly deviance: number }>(
  rows: number,
  attempt: (noise: Drift) => Trial,
): Trial[] {
  const range = (length: number): number[] => Array.from({ length }, (_, i) => i);
  // Dependence that far outlasts the rows is a random walk.
  const steps = range(Math.ceil(Math.log(4 * rows) / Math.log(LASTING_STEP)));
  const shares = range(Math.floor(Math.log2(rows)) + 1)
    .map((i) => 0.5 / 3 ** i)
    .reverse();
  const paths: Drift[][] = [
    steps.map((i) => ({ coefficient: 1 - LASTING_STEP ** -i, share: 1 })),
    ...[0.8, 0.95, 1 - 0.25 / rows].map((coefficient) =>
      shares.map((share) => ({ coefficient, share })),
    ),
  ];
  const trials: Trial[] = [];
  for (const path of paths) {
    let best = Infinity;
    for (const noise of path) {
      const trial = attempt(noise);
      trials.push(trial);
      best = Math.min(best, trial.deviance);
      if (trial.deviance > best + IMPLAUSIBLE) break;
    }
  }
  trials.sort((a, b) => a.deviance - b.deviance);
  return trials.filter(({ deviance }) => deviance <= trials[0].deviance + IMPLAUSIBLE);
}
