import { median, normalCdf, normalQuantile, studentTail } from "@breakline/core-stats";
import { normalScore, settledResiduals, studentScale, typicalSize } from "./noise.js";
import { NO_NOISE, varianceOfMean, type NoiseShape } from "./noise.js";
import { lengthOf, levelAt, residualsOf, SETTLED_RUNS, type Piece } from "./piece.js";

/** A history with its pieces and noise. */
export interface Fit {
  readonly values: Float64Array;
  readonly pieces: readonly Piece[];
  readonly shape: NoiseShape;
}

/** How far the level moved, and how surely. */
export interface Contrast {
  readonly before: number;
  readonly after: number;
  readonly standardError: number;
  readonly degrees: number;
  /** One-sided, as if the place had been named in advance. */
  readonly tail: number;
}

/** The noise at a place is learnt from this many runs before it. */
const REFERENCE_RUNS = 100;
/** With fewer than this, the runs after it help. */
const FEW_RUNS = 30;
const LATEST_RUNS = 8;
const STRAY_MEMORY = 1000;
/** An earlier stray is a precedent for a run if it went between these multiples as far. */
const PRECEDENT = [0.9, 4];
/** In scales of the noise. */
const WIDEST_SWING = 25;
/** A line's end is known this many times less well than its middle, in variance. */
const LINE_END = 4;

/** The scale of the noise just before `run`, and the degrees of freedom with which it is known. */
export function noiseBefore(
  { values, pieces, shape }: Fit,
  run: number,
): { scale: number; degrees: number } {
  const earlier = settledResiduals(values, pieces, run - REFERENCE_RUNS, run);
  const later = settledResiduals(values, pieces, run, run + FEW_RUNS - earlier.length);
  const reference = [...earlier, ...later];
  const scale = studentScale(reference, shape.tails);
  const usual = Math.max(scale, typicalSize(reference));

  // The noise may have grown or shrunk of late. Strays to both sides show growth soonest.
  const latest = earlier.slice(-LATEST_RUNS);
  const bothSides = Math.min(Math.max(0, ...latest), -Math.min(0, ...latest)) / usual;
  const [short, long] = [12, 30].map((count) => typicalSize(earlier.slice(-count)) / usual);
  const growth = Math.max(
    bothSides > 3 ? bothSides : 1,
    short > 2 ? short : 1,
    long > 1.6 ? long : 1,
  );
  if (growth > 1) return { scale: scale * growth, degrees: Math.min(12, reference.length - 1) };
  if (long < 0.5 && earlier.length > 30)
    return { scale: studentScale(earlier.slice(-30), shape.tails), degrees: 20 };
  const independent = (1 - shape.autocorrelation ** 2) / (1 + shape.autocorrelation ** 2);
  return { scale, degrees: Math.max(2, (reference.length - 1) * independent) };
}

/**
 * The level of a piece at one end. A line may overshoot where the creep bends, so the runs at that
 * end have a say too, and the reading nearest to `other` is taken.
 */
function levelFacing(values: Float64Array, piece: Piece, run: number, other: number): number {
  if (piece.slope === 0) return piece.level;
  const first = run <= piece.start ? piece.start : piece.end - SETTLED_RUNS;
  const readings = [
    levelAt(piece, run),
    levelAt(piece, Math.min(run, piece.end - 1)),
    median(values.subarray(first, first + SETTLED_RUNS)),
  ];
  return Math.max(Math.min(...readings), Math.min(Math.max(...readings), other));
}

function levelVariance(piece: Piece, shape: NoiseShape): number {
  return (piece.slope === 0 ? 1 : LINE_END) * varianceOfMean(lengthOf(piece), shape);
}

/**
 * A run that has just gone further the other way than any before suggests more noise: its scale.
 * One that is too far out for that, or that usual runs have followed, is a lone stray.
 */
function counterSwing({ values }: Fit, earlier: Piece, step: number, scale: number): number {
  let [swing, usual, calm] = [0, 0, 0];
  for (let run = Math.max(earlier.start, earlier.end - REFERENCE_RUNS); run < earlier.end; run++) {
    const distance = -Math.sign(step) * (values[run] - levelAt(earlier, run));
    if (run < earlier.end - 2 * LATEST_RUNS) usual = Math.max(usual, distance);
    else if (run >= earlier.end - LATEST_RUNS) swing = Math.max(swing, distance);
    calm = Math.abs(distance) < 2 * scale ? calm + 1 : 0;
  }
  const isNoise =
    swing > Math.max(5 * scale, 1.5 * usual) && swing < WIDEST_SWING * scale && calm < 3;
  return isNoise ? Math.min(swing, Math.abs(step)) / 2 : 0;
}

/**
 * No run is rarer than the history shows it to be, whatever Student's t says. A single precedent
 * counts for little, since it may have been a regression that was undone at once.
 */
function highestScore(distance: number, strays: readonly number[]): number {
  let count = 0;
  for (const residual of strays)
    if (residual / distance >= PRECEDENT[0] && residual / distance <= PRECEDENT[1]) count++;
  return count === 0
    ? Infinity
    : -normalQuantile(Math.min(0.1, (count - 0.75) / (strays.length + 1)));
}

/**
 * The noise may be larger than it seemed. This is the least evidence over all scales, each charged
 * its deviance; for normal noise it is Student's test.
 */
function profileOverScale(
  scoreAt: (scale: number) => number,
  scale: number,
  degrees: number,
): number {
  const score = scoreAt(scale);
  if (score <= 0) return score;
  let least = score ** 2;
  for (let logRatio = 0.02; logRatio < 20; logRatio *= 1.6) {
    const deviance = degrees * (Math.expm1(-2 * logRatio) + 2 * logRatio);
    if (deviance > least) break;
    least = Math.min(least, scoreAt(scale * Math.exp(logRatio)) ** 2 + deviance);
  }
  return Math.sqrt(least);
}

/** Stouffer's sum of the normal scores of the later piece's runs about the earlier level. */
function compareLevels(fit: Fit, earlier: Piece, later: Piece): Contrast {
  const { values, pieces, shape } = fit;
  const count = lengthOf(later);
  const reach = later.slope === 0 ? Math.min(count, 10) / 2 : 0;
  const before = levelFacing(values, earlier, earlier.end + reach, later.level);
  const after = levelFacing(values, later, later.start, before);
  const step = after - before;
  const noise = noiseBefore(fit, earlier.end);
  const { degrees } = noise;
  const scale = Math.max(noise.scale, counterSwing(fit, earlier, step, noise.scale));
  const [varianceBefore, varianceAfter] = [earlier, later].map((at) => levelVariance(at, shape));
  const residuals = Array.from(residualsOf(values, later).subarray(0, REFERENCE_RUNS));

  // Runs that scatter more widely, and back to the old level, are judged by their own noise.
  const ownScale =
    count < 8
      ? Math.sqrt(residuals.reduce((sum, each) => sum + each * each, 0) / (count - 1))
      : studentScale(residuals, shape.tails);
  const overlaps = residuals.some((residual) => Math.sign(step) * (residual + step) < 2 * scale);
  const isNoisier = ownScale > (count < 8 ? 3 : 1.5) * scale;
  const variance =
    scale ** 2 * varianceBefore + (isNoisier ? ownScale : scale) ** 2 * varianceAfter;
  // The inverse of Fisher's information for the centre of Student's t.
  const standardError = Math.sqrt((variance * (shape.tails + 3)) / (shape.tails + 1));
  if (isNoisier && overlaps) {
    const ownDegrees = Math.min(degrees, count - 1);
    const tail = studentTail(Math.abs(step) / standardError, ownDegrees);
    return { before, after, standardError, degrees: ownDegrees, tail };
  }

  const strays =
    count < 10 ? settledResiduals(values, pieces, earlier.end - STRAY_MEMORY, earlier.end) : [];
  const distances = residuals.map((residual) => Math.sign(step) * (residual + step));
  const caps = distances.map((distance) => highestScore(Math.sign(step) * distance, strays));
  function scoreAt(spread: number): number {
    let sum = 0;
    for (let i = 0; i < distances.length; i++)
      sum += Math.min(caps[i], normalScore(distances[i] / spread, shape.tails));
    return sum / distances.length / Math.sqrt(varianceBefore + varianceAfter);
  }
  const tail = normalCdf(-profileOverScale(scoreAt, scale, degrees));
  return { before, after, standardError, degrees, tail };
}

/**
 * How rare it is for the runs on either side of `run` to lie so far apart, given the moves from
 * one run to the next. It needs no fit, so it holds however the level wanders.
 */
function gapTail(values: Float64Array, run: number, sign: number): number {
  const oriented = (start: number): Float64Array =>
    values.slice(start, start + SETTLED_RUNS).map((value) => sign * value);
  const gap = Math.min(...oriented(run)) - Math.max(...oriented(run - SETTLED_RUNS));
  if (gap <= 0) return 1;
  const [first, end] = [Math.max(1, run - REFERENCE_RUNS), Math.min(values.length, run + FEW_RUNS)];
  let squares = 0;
  for (let i = first; i < end; i++)
    if (i !== run) squares += Math.min(gap ** 2, (values[i] - values[i - 1]) ** 2);
  const count = end - first - 1;
  return studentTail(gap / Math.max(NO_NOISE, Math.sqrt(squares / count)), count);
}

/** Tests the step from one piece to a later one. */
export function testStep(fit: Fit, earlier: Piece, later: Piece): Contrast {
  const contrast = compareLevels(fit, earlier, later);
  const sign = Math.sign(contrast.after - contrast.before);
  const isSettled = Math.min(lengthOf(earlier), lengthOf(later)) >= SETTLED_RUNS;
  if (!isSettled || earlier.end !== later.start) return contrast;
  return { ...contrast, tail: Math.min(contrast.tail, gapTail(fit.values, later.start, sign)) };
}

/** Tests the slope of a piece. */
export function testCreep({ values, shape }: Fit, piece: Piece): Contrast {
  const count = lengthOf(piece);
  const scale = studentScale(settledResiduals(values, [piece], 0, piece.end), shape.tails);
  const variance = (12 * varianceOfMean(count, shape) * (shape.tails + 3)) / (shape.tails + 1);
  const standardError = scale * Math.sqrt(variance);
  const [before, after] = [piece.level, levelAt(piece, piece.end - 1)];
  const degrees = Math.max(2, 1 / varianceOfMean(count, shape) - 2);
  const tail = studentTail(Math.abs(after - before) / standardError, degrees);
  return { before, after, standardError, degrees, tail };
}
