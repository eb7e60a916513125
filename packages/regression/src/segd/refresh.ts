import type { Matrix } from "@breakline/core-linalg";
import { zeros } from "@breakline/core-linalg/internal";
import { newtonStep } from "@breakline/solvers/internal";
import type { ExactFitter, Tracker } from "./model.js";

/** A quadratic model is not trusted over a longer step than this. */
const LONGEST_STEP = 0.5;
/** Shorter steps that add up to as much bring a refit forward, but by no more than to this growth. */
const LEAST_GROWTH = 1.25;
const SEARCH_TOLERANCE = 1e-3;

function squaredLength({ rows: size, data }: Matrix, step: Float64Array): number {
  let total = 0;
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < size; k++) total += step[j] * data[j * size + k] * step[k];
  }
  return total;
}

/** Buffers that all trackers of a search share. */
export class StepBuffers {
  readonly gradient: Float64Array;
  readonly step: Float64Array;
  readonly curvature: Matrix;
  readonly factor: Matrix;

  constructor(size: number) {
    this.gradient = new Float64Array(size);
    this.step = new Float64Array(size);
    this.curvature = zeros(size, size);
    this.factor = zeros(size, size);
  }
}

/**
 * Tracks the minimum of a running quadratic model, in a time that does not grow with the segment.
 * It is refitted exactly whenever the length doubles or the model has been stretched too far.
 */
export class RefreshTracker implements Tracker {
  readonly point: Float64Array;

  private readonly fitter: ExactFitter;
  private readonly buffers: StepBuffers;
  private readonly exactLength: number;
  private readonly hessian: Matrix;
  private readonly drift: Float64Array;
  private start = 0;
  private end = 0;
  private loss = 0;
  private refittedLength = 0;

  /** Segments up to `exactLength` rows are always fitted exactly. */
  constructor(fitter: ExactFitter, buffers: StepBuffers, exactLength: number) {
    const { origin } = fitter.model;
    this.fitter = fitter;
    this.buffers = buffers;
    this.exactLength = exactLength;
    this.point = origin.slice();
    this.hessian = zeros(origin.length, origin.length);
    this.drift = new Float64Array(origin.length);
  }

  growTo(start: number, end: number): number {
    const { model } = this.fitter;
    const length = end - start;
    const isExact = length <= this.exactLength;
    const isDue = isExact || length >= 2 * this.refittedLength;
    const hasStepped =
      !isDue &&
      (start < this.start
        ? this.absorb(start, this.start, length)
        : this.absorb(this.end, end, length));
    if (!hasStepped) {
      this.loss = this.fitter.fit(start, end, this.point, isExact ? 1e-7 : SEARCH_TOLERANCE);
      this.hessian.data.set(this.fitter.newton.hessian.data);
      this.drift.fill(0);
      this.refittedLength = length;
    }
    this.start = start;
    this.end = end;
    return model.toCost(this.loss, start, end);
  }

  /** One Newton step for the new rows alone. Returns false, and takes none, where it cannot be trusted. */
  private absorb(first: number, limit: number, length: number): boolean {
    const { point, hessian, drift } = this;
    const { gradient, step, curvature, factor } = this.buffers;
    const { model } = this.fitter;
    const added = model.over(first, limit);
    const loss = added.value(point);
    added.derivatives(point, gradient, curvature);
    for (let cell = 0; cell < hessian.data.length; cell++)
      hessian.data[cell] += curvature.data[cell];
    const change = loss - newtonStep(hessian, gradient, factor, step) / 2;
    if (!Number.isFinite(change)) return false;
    if (!model.isQuadratic) {
      for (let j = 0; j < step.length; j++) drift[j] += step[j];
      const mayRefit = length >= LEAST_GROWTH * this.refittedLength;
      if (squaredLength(model.metric, mayRefit ? drift : step) > LONGEST_STEP ** 2) return false;
    }
    for (let j = 0; j < step.length; j++) point[j] -= step[j];
    this.loss += change;
    return true;
  }
}
