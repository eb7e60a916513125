import type { Matrix } from "@breakline/core-linalg";
import { cholesky, dot, solveCholesky, zeros } from "@breakline/core-linalg/internal";

export interface SmoothLoss {
  value(point: Float64Array): number;
  /** Sets the derivatives at `point`, for which `value` was the last to be called. */
  derivatives(point: Float64Array, gradient: Float64Array, hessian: Matrix): void;
}

export interface NewtonSettings {
  /** Adds ridge·‖point‖²/2 to the loss. */
  readonly ridge?: number;
  /** Stops once a step would gain less than half of this. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

export interface NewtonFit {
  /** The least value reached, ridge included. */
  readonly value: number;
  readonly converged: boolean;
}

const SUFFICIENT_DECREASE = 1e-4;
const MOST_HALVINGS = 60;
const ROUNDING = 1e-14;

/**
 * Sets `step` to H⁻¹g and returns gᵀH⁻¹g, with `factor` as scratch. A Hessian that is singular or
 * indefinite has its diagonal raised, in place, until it is not.
 */
export function newtonStep(
  hessian: Matrix,
  gradient: Float64Array,
  factor: Matrix,
  step: Float64Array,
): number {
  const size = gradient.length;
  let largest = 1e-8;
  for (let j = 0; j < size; j++) {
    step[j] = gradient[j];
    largest = Math.max(largest, Math.abs(hessian.data[j * size + j]));
  }
  for (let lift = 1e-11 * largest; !cholesky(hessian, factor, 1e-13); lift *= 10) {
    if (!Number.isFinite(lift)) return NaN;
    for (let j = 0; j < size; j++) hessian.data[j * size + j] += lift;
  }
  return dot(gradient, solveCholesky(factor, step));
}

/** Damped Newton's method. It keeps its buffers, for the many small fits of a search. */
export class Newton {
  /** The Hessian before the last step, ridge included. */
  readonly hessian: Matrix;
  /** Its Cholesky factor. */
  readonly factor: Matrix;

  private readonly gradient: Float64Array;
  private readonly step: Float64Array;
  private readonly origin: Float64Array;

  constructor(size: number) {
    this.factor = zeros(size, size);
    this.hessian = zeros(size, size);
    this.gradient = new Float64Array(size);
    this.step = new Float64Array(size);
    this.origin = new Float64Array(size);
  }

  /** Minimises from and into `point`. A fit that fails keeps the best point that it reached. */
  minimise(loss: SmoothLoss, point: Float64Array, settings: NewtonSettings = {}): NewtonFit {
    const { ridge = 0, tolerance = 1e-10, maxIterations = 200 } = settings;
    const { step, origin } = this;
    let value = loss.value(point) + (ridge * dot(point, point)) / 2;
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      const decrement = this.findStep(loss, point, ridge);
      if (!Number.isFinite(decrement)) break;
      if (decrement <= tolerance + ROUNDING * Math.abs(value)) {
        for (let j = 0; j < point.length; j++) point[j] -= step[j];
        return { value: value - decrement / 2, converged: true };
      }
      origin.set(point);
      const before = value;
      for (let halvings = 0, share = 1; value === before; halvings++, share /= 2) {
        if (halvings > MOST_HALVINGS) {
          point.set(origin);
          return { value, converged: false };
        }
        for (let j = 0; j < point.length; j++) point[j] = origin[j] - share * step[j];
        const tried = loss.value(point) + (ridge * dot(point, point)) / 2;
        if (tried <= before - SUFFICIENT_DECREASE * share * decrement) value = tried;
      }
    }
    return { value, converged: false };
  }

  /** Returns gᵀH⁻¹g. */
  private findStep(loss: SmoothLoss, point: Float64Array, ridge: number): number {
    const { gradient, hessian, step, factor } = this;
    const size = point.length;
    loss.derivatives(point, gradient, hessian);
    for (let j = 0; j < size; j++) {
      gradient[j] += ridge * point[j];
      hessian.data[j * size + j] += ridge;
    }
    return newtonStep(hessian, gradient, factor, step);
  }
}
