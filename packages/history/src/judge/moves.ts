import { median } from "@breakline/core-stats";
import { studentUpperQuantile } from "@breakline/core-stats/internal";
import { noiseBefore, testCreep, testStep, type Contrast, type Fit } from "./contrast.js";
import { locateStep } from "./locate.js";
import { settledResiduals, typicalSize, varianceOfMean } from "./noise.js";
import { fitPiece, lengthOf, levelAt, SETTLED_RUNS, type Piece } from "./piece.js";
import { creepPValue, searchedPValue, segment, TENTATIVE, type Scope } from "./segment.js";

/** A step or a creep in one history. Places count runs, and levels are in the history's units. */
export interface Move {
  readonly kind: "step" | "creep";
  /** The first run after a step, or the first of a creep. */
  readonly run: number;
  /** The runs at which a step may lie, or over which a creep went on; both ends included. */
  readonly span: readonly [first: number, last: number];
  readonly before: number;
  readonly after: number;
  /** The 95% interval of `after − before`. */
  readonly interval: readonly [low: number, high: number];
  /** Its size, in scales of the noise before it. */
  readonly distance: number;
  /** One-sided, allowing for the search over places. */
  readonly pValue: number;
  /** The run from which the level was back where it had been. */
  readonly undoneAt?: number;
}

/** How far the furthest of so many runs strayed each way, in scales of the noise. */
export interface Strays {
  readonly up: number;
  readonly down: number;
  readonly runs: number;
}

export interface Judgement {
  readonly strays: Strays;
  readonly moves: readonly Move[];
  /** The level at the newest run. */
  readonly level: number;
  /** How many times larger the noise of the newest runs is than that before them, if clearly so. */
  readonly noiseGrowth?: number;
}

/** The fewest runs that give a level and a noise to judge the next by. */
export const BASELINE_RUNS = 5;
/** A level is back if it is within this many standard errors. */
const BACK = 3.5;
const STILL_CREEPING = 0.005;
const NOISE_RUNS = 20;

/** Timings move and scatter in proportion to their size, so positive values are judged as logs. */
function workingScale(raw: ArrayLike<number>): {
  values: Float64Array;
  restore: (value: number) => number;
} {
  const values = Float64Array.from(raw);
  const centre = median(values);
  if (values.every((value) => value > 0)) {
    const origin = Math.log(centre);
    return {
      values: values.map((value) => Math.log(value) - origin),
      restore: (value) => centre * Math.exp(value),
    };
  }
  const unit = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return {
    values: values.map((value) => value / unit - centre / unit),
    restore: (value) => {
      const share = value + centre / unit;
      return Math.abs(share) < 1e-12 ? 0 : share * unit;
    },
  };
}

/** Where the level first came back after a move that ended in the piece at `position`. */
function findUndoing(fit: Fit, position: number, move: Contrast, from: Piece): number | undefined {
  const { pieces, shape } = fit;
  const [size, sign] = [Math.abs(move.after - move.before), Math.sign(move.after - move.before)];
  const { scale } = noiseBefore(fit, from.end);
  for (let i = position; i < pieces.length; i++) {
    const piece = pieces[i];
    if (lengthOf(piece) < SETTLED_RUNS && i < pieces.length - 1) continue;
    const variance = varianceOfMean(lengthOf(piece), shape) + varianceOfMean(lengthOf(from), shape);
    const slack = Math.min(size / 2, BACK * scale * Math.sqrt(variance));
    const isBack = (run: number): boolean => sign * (levelAt(piece, run) - move.before) <= slack;
    if (i > position && isBack(piece.start)) return piece.start;
    if (isBack(piece.end - 1)) return piece.end - 1;
  }
  return undefined;
}

/** A step is measured from the last settled level, not from strays that went the other way. */
function baselineOf({ pieces }: Fit, position: number, scope: Scope): Piece {
  const [earlier, later] = [pieces[position - 1], pieces[position]];
  if (position < 2 || lengthOf(earlier) >= SETTLED_RUNS) return earlier;
  if (later.start === scope.fork) return earlier;
  const settled = pieces[position - 2];
  const entry = earlier.level - levelAt(settled, settled.end - 1);
  return entry * (later.level - earlier.level) < 0 ? settled : earlier;
}

/** The last run of a creep. A line also fits a rise that is long over, so its later half must rise too. */
function creepEnd(fit: Fit, piece: Piece): number {
  const middle = piece.start + Math.floor(lengthOf(piece) / 2);
  const later = fitPiece(fit.values, middle, piece.end, true);
  if (later.slope === 0) return piece.end - 1;
  const goesOn = later.slope / piece.slope > 0.5 && testCreep(fit, later).tail < STILL_CREEPING;
  return goesOn ? piece.end - 1 : middle;
}

function findNoiseGrowth({ values, pieces }: Fit): number | undefined {
  const count = values.length;
  if (count < 2 * NOISE_RUNS) return undefined;
  const newest = typicalSize(settledResiduals(values, pieces, count - NOISE_RUNS, count));
  const oldest = typicalSize(settledResiduals(values, pieces, 0, Math.max(NOISE_RUNS, count / 3)));
  return oldest > 0 && newest > 3 * oldest ? newest / oldest : undefined;
}

function findStrays(fit: Fit): Strays {
  const residuals = settledResiduals(fit.values, fit.pieces, 0, fit.values.length);
  const { scale } = noiseBefore(fit, fit.values.length - 1);
  const furthest = (sign: number): number =>
    residuals.reduce((most, residual) => Math.max(most, (sign * residual) / scale), 0);
  return { up: furthest(1), down: furthest(-1), runs: residuals.length };
}

/** Finds the steps and creeps of one history of finite values, down to its newest run. */
export function findMoves(history: ArrayLike<number>, scope: Scope = { first: 0 }): Judgement {
  const { values, restore } = workingScale(history);
  const fit = segment(values, scope);
  const { pieces } = fit;
  const moves: Move[] = [];
  function add(
    place: Pick<Move, "kind" | "run" | "span" | "pValue" | "undoneAt">,
    { before, after, standardError, degrees }: Contrast,
  ): void {
    const margin = standardError * studentUpperQuantile(0.025, degrees);
    const [low, high] = [-margin, margin].map((by) => restore(after + by) - restore(before));
    const distance = Math.abs(after - before) / noiseBefore(fit, place.run).scale;
    moves.push({
      ...place,
      distance,
      before: restore(before),
      after: restore(after),
      interval: [low, high],
    });
  }

  pieces.forEach((piece, position) => {
    const run = piece.start;
    if (position > 0) {
      const baseline = baselineOf(fit, position, scope);
      const step = testStep(fit, baseline, piece);
      const pValue = searchedPValue(step, run, values.length, scope);
      if (pValue <= TENTATIVE) {
        const isFork = run === scope.fork;
        const [first, last] = isFork
          ? [run, run]
          : locateStep(fit, pieces[position - 1], piece).suspects;
        const span = [Math.min(first, run), Math.max(last, run)] as const;
        const undoneAt = findUndoing(fit, position, step, baseline);
        add({ kind: "step", run, span, pValue, undoneAt }, step);
      }
    }
    if (piece.slope === 0) return;
    const creep = testCreep(fit, piece);
    const pValue = creepPValue(creep, values.length);
    const undoneAt = findUndoing(fit, position, creep, piece);
    const span = [run, creepEnd(fit, piece)] as const;
    if (pValue <= TENTATIVE) add({ kind: "creep", run, span, pValue, undoneAt }, creep);
  });
  const level = restore(levelAt(pieces[pieces.length - 1], values.length - 1));
  return { moves, level, strays: findStrays(fit), noiseGrowth: findNoiseGrowth(fit) };
}
