import { median } from "@breakline/core-stats";
import { logGamma } from "@breakline/core-stats/internal";
import { lengthOf, levelAt, SETTLED_RUNS, type Piece } from "./piece.js";

/** What the noise is like throughout a history, apart from its size. */
export interface NoiseShape {
  /** The degrees of freedom of Student's t: the fewer, the heavier the tails. */
  readonly tails: number;
  /** Between one run and the next. */
  readonly autocorrelation: number;
}

const TAILS = [2, 3, 5, 9, 30];
/** Timings have heavy tails until they show otherwise. */
const TAILS_PRIOR = [0.1, 0.25, 0.3, 0.2, 0.15];
const SHAPE_RUNS = 300;
const SCALE_ROUNDS = 6;
/** Values are logarithms or of size 1, so this is rounding error. */
export const NO_NOISE = 1e-9;

/** The residuals of the runs `[from, to)` in settled pieces, enlarged for what the fit took. */
export function settledResiduals(
  values: Float64Array,
  pieces: readonly Piece[],
  from: number,
  to: number,
): number[] {
  const residuals: number[] = [];
  for (const piece of pieces) {
    const count = lengthOf(piece);
    if (count < SETTLED_RUNS) continue;
    const factor = Math.sqrt(count / (count - (piece.slope === 0 ? 1 : 2)));
    for (let run = Math.max(from, piece.start); run < Math.min(to, piece.end); run++)
      residuals.push(factor * (values[run] - levelAt(piece, run)));
  }
  return residuals;
}

/** The sd that the median size of the residuals implies for normal noise. */
export function typicalSize(residuals: readonly number[]): number {
  return 1.4826 * median(residuals.map(Math.abs));
}

/** Rounded values tie, and their noise is then a share of the step between them. */
function roundingFloor(residuals: readonly number[]): number {
  let [smallest, moved] = [Infinity, 0];
  for (const residual of residuals) {
    if (Math.abs(residual) <= NO_NOISE) continue;
    smallest = Math.min(smallest, Math.abs(residual));
    moved++;
  }
  return moved === 0 ? NO_NOISE : smallest * Math.min(0.5, Math.sqrt(moved / residuals.length));
}

/** The maximum likelihood scale of Student's t, by reweighting. */
export function studentScale(residuals: readonly number[], tails: number): number {
  const floor = roundingFloor(residuals);
  let scale = Math.max(floor, typicalSize(residuals) || 0);
  for (let round = 0; round < SCALE_ROUNDS && residuals.length > 0; round++) {
    let [squares, weights] = [0, 0];
    for (const residual of residuals) {
      const weight = 1 / (tails + (residual / scale) ** 2);
      squares += weight * residual ** 2;
      weights += weight;
    }
    scale = Math.max(floor, Math.sqrt(squares / weights));
  }
  return scale;
}

/** The log density of Student's t, less its constant. */
export function logKernel(t: number, tails: number): number {
  return (-(tails + 1) / 2) * Math.log1p((t * t) / tails);
}

/** The normal value that is as rare as `t`, by Wallace's approximation. */
export function normalScore(t: number, tails: number): number {
  const size = Math.sqrt(tails * Math.log1p((t * t) / tails));
  return (Math.sign(t) * size * (8 * tails + 1)) / (8 * tails + 3);
}

/** The posterior mean of 1 / degrees, which leans to heavy tails while there is doubt. */
function fitTails(residuals: readonly number[]): number {
  const logPosteriors = TAILS.map((tails, i) => {
    const scale = studentScale(residuals, tails);
    const constant = logGamma((tails + 1) / 2) - logGamma(tails / 2) - Math.log(tails) / 2;
    let total = Math.log(TAILS_PRIOR[i]) + residuals.length * (constant - Math.log(scale));
    for (const residual of residuals) total += logKernel(residual / scale, tails);
    return total;
  });
  const highest = Math.max(...logPosteriors);
  const weights = logPosteriors.map((each) => Math.exp(each - highest));
  const total = weights.reduce((sum, weight) => sum + weight);
  return total / weights.reduce((sum, weight, i) => sum + weight / TAILS[i], 0);
}

export function fitNoiseShape(values: Float64Array, pieces: readonly Piece[]): NoiseShape {
  const from = values.length - SHAPE_RUNS;
  const residuals = settledResiduals(values, pieces, from, values.length);
  const tails = fitTails(residuals);
  const scale = studentScale(residuals, tails);
  const scores = residuals.map((residual) => normalScore(residual / scale, tails));
  let [products, squares] = [0, 0];
  scores.forEach((score, i) => {
    squares += score * score;
    if (i > 0) products += score * scores[i - 1];
  });
  if (squares < 1e-6) return { tails, autocorrelation: 0 };
  // Each fitted level lowers the estimate by about (1 + 3ρ) / n, and its chosen place as much again.
  const levels = 2 * pieces.filter(({ end }) => end > from).length - 1;
  const estimate = products / squares;
  const corrected = estimate + (levels * (1 + 3 * Math.max(0, estimate))) / (scores.length + 20);
  return { tails, autocorrelation: Math.max(0, Math.min(0.95, corrected)) };
}

/** The variance of the mean of `count` successive runs, as a share of that of one. */
export function varianceOfMean(count: number, { autocorrelation: rho }: NoiseShape): number {
  const edge = (2 * rho * (1 - rho ** count)) / (count * (1 - rho) ** 2);
  return ((1 + rho) / (1 - rho) - edge) / count;
}
