import { defineShuffleTask, type ShuffleJob } from "../permutation/shuffle-task.js";

/** Keeps the logarithm of a probability of 0 finite. */
const FLOOR = Math.exp(-6);

/** The classifier log-likelihood ratio of a split s is `base` plus the `steps` of the rows before s. */
export interface Evidence {
  readonly base: number;
  readonly steps: Float64Array;
}

const flooredLog = (ratio: number): number => Math.log((1 - FLOOR) * ratio + FLOOR);

/** Compares each row's probability of lying at or after `guess` with what no signal would give. */
export function evidenceOf(probabilities: Float64Array, guess: number): Evidence {
  const rows = probabilities.length;
  const steps = new Float64Array(rows);
  let base = 0;
  if (Math.min(guess, rows - guess) < 2) return { base, steps };
  for (let row = 0; row < rows; row++) {
    if (Number.isNaN(probabilities[row])) continue;
    const prior = (rows - guess - +(row >= guess)) / (rows - 1);
    const late = flooredLog(probabilities[row] / prior);
    steps[row] = flooredLog((1 - probabilities[row]) / (1 - prior)) - late;
    base += late;
  }
  return { base, steps };
}

/** The gain of each split that leaves `minSize` rows on both sides, from the first such. */
export function gainCurve({ base, steps }: Evidence, minSize: number): Float64Array {
  const gains = new Float64Array(steps.length - 2 * minSize + 1);
  for (let row = 0, gain = base; row < steps.length - minSize; row++) {
    gain += steps[row];
    if (row + 1 >= minSize) gains[row + 1 - minSize] = gain;
  }
  return gains;
}

function largestGain({ base, steps }: Evidence, minSize: number, order: Int32Array): number {
  let gain = base;
  for (let i = 0; i < minSize; i++) gain += steps[order[i]];
  let largest = gain;
  for (let i = minSize; i < order.length - minSize; i++) {
    gain += steps[order[i]];
    if (gain > largest) largest = gain;
  }
  return largest;
}

interface GainJob extends ShuffleJob {
  readonly fits: readonly Evidence[];
  readonly minSize: number;
}

/** Shuffles the evidence of all fits alike. Nothing is refitted, so the test is approximate. */
export const gainShuffles = /* @__PURE__ */ defineShuffleTask("gain-shuffles", (job: GainJob) => ({
  maxima: ([order]) => [Math.max(...job.fits.map((fit) => largestGain(fit, job.minSize, order)))],
}));
