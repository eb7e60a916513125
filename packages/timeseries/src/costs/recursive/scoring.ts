import type { Matrix } from "@breakline/core-linalg";
import { cholesky, invertCholesky, solveCholesky, zeros } from "@breakline/core-linalg/internal";
import { diagonalOf } from "../../shared/noise.js";
import type { RecursiveModel } from "./model.js";

const LEAST_DAMPING = 1e-4;
const MOST_DAMPING = 1e4;
const MOST_STEPS = 200;

export interface RecursiveFit {
  readonly parameters: Float64Array;
  readonly loss: number;
}

/** Fisher scoring, damped as by Levenberg and Marquardt, within a model's allowed region. */
export class Scorer {
  /** Where the last `step` led. */
  readonly next: Float64Array;
  private readonly model: RecursiveModel;
  private readonly curvature: Matrix;
  private readonly move: Float64Array;

  constructor(model: RecursiveModel) {
    this.model = model;
    this.next = new Float64Array(model.parameterCount);
    this.move = new Float64Array(model.parameterCount);
    this.curvature = zeros(model.parameterCount, model.parameterCount);
  }

  /** Returns the fall in the loss that the step promises, or NaN where it is not allowed. */
  step(parameters: Float64Array, totals: Float64Array, damping = LEAST_DAMPING): number {
    const { model, curvature, move, next } = this;
    const count = model.parameterCount;
    for (let k = 0, at = 1 + count; k < count; k++) {
      for (let j = 0; j <= k; j++) curvature.data[k * count + j] = totals[at++];
      // A parameter that presses on its bound is held there.
      const isHeld = parameters[k] <= model.lowest[k] && totals[1 + k] > 0;
      curvature.data[k * count + k] = isHeld ? 1e200 : totals[at - 1] * (1 + damping) + 1e-20;
      move[k] = -totals[1 + k];
    }
    if (!cholesky(curvature, curvature)) return NaN;
    solveCholesky(curvature, move);
    for (let k = 0; k < count; k++) next[k] = Math.max(model.lowest[k], parameters[k] + move[k]);
    if (!model.admit(next)) return NaN;

    let fall = 0;
    for (let k = 0, at = 1 + count; k < count; k++) {
      move[k] = next[k] - parameters[k];
      fall -= totals[1 + k] * move[k];
      for (let j = 0; j <= k; j++) fall -= (j < k ? 1 : 0.5) * totals[at++] * move[k] * move[j];
    }
    return fall;
  }

  /** Stops once a step gains less than `tolerance` in -2 log-likelihood; always at the best point met. */
  climb(from: Float64Array, start: number, end: number, tolerance: number): RecursiveFit {
    const { model, next } = this;
    const initial = model.initial(start, end);
    const parameters = from.slice();
    const totals = model.totals(parameters, start, end, initial).slice();
    const gainOf = (loss: number): number =>
      model.deviance(totals[0], end - start) - model.deviance(loss, end - start);
    let damping = LEAST_DAMPING;
    for (let steps = 0; steps < MOST_STEPS && damping <= MOST_DAMPING; steps++) {
      const fall = this.step(parameters, totals, damping);
      if (fall >= 0 && gainOf(totals[0] - fall) < tolerance) break;
      const tried = fall > 0 ? model.totals(next, start, end, initial) : undefined;
      if (tried && tried[0] < totals[0]) {
        // Steps that keep little of their promise zigzag, and do better shorter.
        const isPoor = totals[0] - tried[0] < 0.25 * fall;
        damping = isPoor ? 4 * damping : Math.max(LEAST_DAMPING, damping / 4);
        parameters.set(next);
        totals.set(tried);
      } else damping *= 10;
    }
    return { parameters, loss: totals[0] };
  }

  /** Of each parameter, from the expected curvature at a fit; none where that is singular. */
  standardErrors(
    { parameters, loss }: RecursiveFit,
    start: number,
    end: number,
  ): number[] | undefined {
    const { model, curvature } = this;
    const totals = model.totals(parameters, start, end, model.initial(start, end));
    for (let k = 0, at = 1 + curvature.rows; k < curvature.rows; k++) {
      for (let j = 0; j <= k; j++) curvature.data[k * curvature.rows + j] = totals[at++];
    }
    const factor = cholesky(curvature, undefined, 1e-10);
    if (!factor) return undefined;
    const dispersion = model.dispersion(loss, end - start);
    return Array.from(diagonalOf(invertCholesky(factor)), (spread) =>
      Math.sqrt(2 * dispersion * spread),
    );
  }

  /** The best of the climbs from the model's guesses. */
  fit(start: number, end: number, tolerance: number): RecursiveFit {
    const fits = this.model
      .guesses(start, end)
      .map((guess) => this.climb(guess, start, end, tolerance));
    return fits.reduce((best, fit) => (fit.loss < best.loss ? fit : best));
  }
}
