import { cholesky, solveCholesky } from "@breakline/core-linalg/internal";
import { softThreshold } from "../proximal/fista.js";

const MOST_SWEEPS = 2000;
/** Below this share of the largest diagonal entry, a covariate is rounding noise. */
const NEGLIGIBLE_SQUARE = 1e-14;

/** The lasso on a few covariates, packed densely. One instance is reused, to spare allocations. */
export class WorkingSet {
  size = 0;
  gram = new Float64Array(0);
  cross = new Float64Array(0);
  penalties = new Float64Array(0);
  values = new Float64Array(0);

  private gradient = new Float64Array(0);
  private factor = new Float64Array(0);
  private target = new Float64Array(0);

  resize(size: number): void {
    this.size = size;
    if (size <= this.cross.length) return;
    const room = Math.ceil(1.5 * size);
    this.gram = new Float64Array(room * room);
    this.factor = new Float64Array(room * room);
    this.cross = new Float64Array(room);
    this.penalties = new Float64Array(room);
    this.values = new Float64Array(room);
    this.gradient = new Float64Array(room);
    this.target = new Float64Array(room);
  }

  /** Coordinate descent finds the signs, and a linear solve then finishes what it would crawl to. */
  solve(tolerance: number): boolean {
    const { size, gram, cross } = this;
    let largestSquare = 0;
    for (let i = 0; i < size; i++) largestSquare = Math.max(largestSquare, gram[i * size + i]);
    const floor = NEGLIGIBLE_SQUARE * largestSquare;
    let scale = 0;
    for (let i = 0; i < size; i++) {
      if (gram[i * size + i] > floor) scale = Math.max(scale, cross[i] ** 2 / gram[i * size + i]);
    }
    // A solve costs about as much as this many sweeps.
    const patience = 2 + (size >> 3);
    this.refreshGradient();
    for (let sweeps = 1; sweeps <= MOST_SWEEPS; sweeps++) {
      if (this.sweep(floor) <= tolerance ** 2 * scale) return true;
      if (sweeps % patience === 0) this.solveWithSigns();
    }
    return false;
  }

  private refreshGradient(): void {
    const { size, gram, cross, values, gradient } = this;
    for (let i = 0; i < size; i++) {
      let rest = cross[i];
      for (let j = 0; j < size; j++) rest -= gram[i * size + j] * values[j];
      gradient[i] = rest;
    }
  }

  /** Returns the largest squared change of the fit. */
  private sweep(floor: number): number {
    const { size, gram, penalties, values, gradient } = this;
    let largest = 0;
    for (let i = 0; i < size; i++) {
      const square = gram[i * size + i];
      const pull = gradient[i] + square * values[i];
      const value = square > floor ? softThreshold(pull, penalties[i]) / square : 0;
      const change = value - values[i];
      if (change === 0) continue;
      values[i] = value;
      for (let j = 0; j < size; j++) gradient[j] -= change * gram[i * size + j];
      largest = Math.max(largest, square * change * change);
    }
    return largest;
  }

  /** Moves to the optimum for the present signs, or as far towards it as they hold. */
  private solveWithSigns(): void {
    const { size, gram, cross, penalties, values, factor, target } = this;
    const support: number[] = [];
    for (let i = 0; i < size; i++) if (values[i] !== 0) support.push(i);
    const count = support.length;
    for (let a = 0; a < count; a++) {
      const i = support[a];
      target[a] = cross[i] - penalties[i] * Math.sign(values[i]);
      for (let b = 0; b <= a; b++) factor[a * count + b] = gram[i * size + support[b]];
    }
    const matrix = { rows: count, columns: count, data: factor };
    if (!cholesky(matrix, matrix, 1e-11)) return;
    solveCholesky(matrix, target);

    let share = 1;
    let blocking = -1;
    for (let a = 0; a < count; a++) {
      const i = support[a];
      if (penalties[i] === 0 || target[a] * values[i] >= 0) continue;
      const reach = values[i] / (values[i] - target[a]);
      if (reach < share) [share, blocking] = [reach, i];
    }
    for (let a = 0; a < count; a++) values[support[a]] += share * (target[a] - values[support[a]]);
    if (blocking >= 0) values[blocking] = 0;
    this.refreshGradient();
  }
}

const FEWEST_ADMITTED = 10;

/** Those outside `members` whose gradient exceeds their penalty: the worst, at most doubling the set. */
export function worstViolators(
  gradient: Float64Array,
  count: number,
  penaltyOf: (j: number) => number,
  members: readonly number[],
): number[] {
  const violators: number[] = [];
  for (let j = 0; j < count; j++) {
    if (Math.abs(gradient[j]) > penaltyOf(j) && !members.includes(j)) violators.push(j);
  }
  const room = Math.max(FEWEST_ADMITTED, members.length);
  if (violators.length <= room) return violators;
  const excess = (j: number): number => Math.abs(gradient[j]) - penaltyOf(j);
  return violators.sort((a, b) => excess(b) - excess(a)).slice(0, room);
}

/** One penalty for all covariates, or one for each: 0 frees a coefficient, Infinity holds it at 0. */
export type LassoPenalty = number | ArrayLike<number>;

export function penaltyReader(penalty: LassoPenalty): (j: number) => number {
  return typeof penalty === "number" ? () => penalty : (j) => penalty[j];
}
