// Algorithm 1 of Zhang and Dawn, with the extensions of Li and Zhang.
import { invalidOption } from "@breakline/core";
import { transpose, type Matrix } from "@breakline/core-linalg";
import { cholesky, dot, multiplyVector, rowOf, solveLower } from "@breakline/core-linalg/internal";
import { symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import { newtonStep, softThreshold } from "@breakline/solvers/internal";
import { equalBlocks } from "../design/blocks.js";
import type { ExactFitter, SequentialModel, Tracker } from "./model.js";
import type { SegdOptions } from "./options.js";
import { StepBuffers } from "./refresh.js";

interface Plan {
  readonly fitter: ExactFitter;
  readonly options: SegdOptions;
  readonly over: SequentialModel["over"];
  readonly buffers: StepBuffers;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** For gradient steps: what each row adds to the Hessian, in place of its own. */
  readonly fixedCurvature?: Matrix;
}

/** A fit that has run off still needs a finite cost. */
const LOST = 1e100;

class SteppingTracker implements Tracker {
  private readonly plan: Plan;
  private readonly point: Float64Array;
  private readonly sum: Float64Array;
  private readonly velocity: Float64Array;
  private readonly trial: Float64Array;
  private readonly hessian: Matrix;
  /** The Hessian's leading eigenvector, which each step improves by one power iteration. */
  private leading: Float64Array;
  private end: number;

  constructor(plan: Plan, start: number, pilot: Float64Array) {
    const size = pilot.length;
    this.plan = plan;
    this.point = pilot.slice();
    this.sum = pilot.slice();
    this.velocity = new Float64Array(size);
    this.trial = new Float64Array(size);
    this.leading = new Float64Array(size).fill(size ** -0.5);
    this.hessian = zeros(size, size);
    this.end = start + 1;
    this.restartHessian(start, start + 1);
  }

  growTo(start: number, end: number): number {
    const { fitter, options } = this.plan;
    const { model } = fitter;
    const { point, sum, trial } = this;
    const exactEnd = Math.min(end, start + Math.floor(options.exactShare * model.rows));
    if (exactEnd > this.end) {
      const loss = fitter.fit(start, exactEnd, point);
      point.forEach((value, j) => (sum[j] = (exactEnd - start) * value));
      this.restartHessian(start, exactEnd);
      this.end = exactEnd;
      if (exactEnd === end) return model.toCost(loss, start, end);
    }
    while (this.end < end) {
      this.step(start, this.end++);
      const epochs = this.end - start < options.epochsBelow ? options.epochs : 0;
      for (let epoch = 0; epoch < epochs; epoch++) {
        for (let row = start; row < this.end; row++) this.step(start, row);
      }
      point.forEach((value, j) => (sum[j] += value));
    }
    sum.forEach((value, j) => (trial[j] = value / (end - start)));
    const loss = model.over(start, end).value(trial) + (model.ridge * dot(trial, trial)) / 2;
    return loss < LOST ? model.toCost(loss, start, end) : LOST;
  }

  private restartHessian(start: number, end: number): void {
    const { over, buffers, options, fixedCurvature } = this.plan;
    const { point, hessian } = this;
    if (fixedCurvature) hessian.data.set(fixedCurvature.data.map((value) => (end - start) * value));
    else {
      const loss = over(start, end);
      loss.value(point);
      loss.derivatives(point, buffers.gradient, hessian);
    }
    for (let j = 0; j < point.length; j++) hessian.data[j * point.length + j] += options.epsilon;
  }

  /** The row's curvature goes in before the step: the Hessian starts at rank one, and a step on that explodes. */
  private step(start: number, row: number): void {
    const { over, buffers, options, fixedCurvature, fitter } = this.plan;
    const { point, hessian, velocity } = this;
    const loss = over(row, row + 1);
    loss.value(point);
    loss.derivatives(point, buffers.gradient, buffers.curvature);
    const added = (fixedCurvature ?? buffers.curvature).data;
    for (let cell = 0; cell < added.length; cell++) hessian.data[cell] += added[cell];
    if (!Number.isFinite(newtonStep(hessian, buffers.gradient, buffers.factor, buffers.step)))
      return;
    for (let j = 0; j < point.length; j++)
      velocity[j] = options.momentum * velocity[j] - buffers.step[j];
    point.set(this.movedBy(this.bestLength(start)));
    const penalties = fitter.model.sparse?.penaltiesFor(this.end - start);
    if (!penalties) return;
    const image = multiplyVector(hessian, this.leading);
    const norm = Math.sqrt(dot(image, image));
    this.leading = image.map((value) => value / norm);
    point.forEach((value, j) => (point[j] = softThreshold(value, penalties[j] / norm)));
  }

  private bestLength(start: number): number {
    const { options, over } = this.plan;
    if (options.lineSearch.length < 2) return options.lineSearch[0] ?? 1;
    const losses = options.lineSearch.map((length) =>
      over(start, this.end).value(this.movedBy(length)),
    );
    return options.lineSearch[Math.max(0, losses.indexOf(Math.min(...losses)))];
  }

  private movedBy(length: number): Float64Array {
    const { lower, upper } = this.plan;
    const { point, velocity, trial } = this;
    for (let j = 0; j < point.length; j++)
      trial[j] = Math.min(upper[j], Math.max(lower[j], point[j] + length * velocity[j]));
    return trial;
  }
}

function bounds(
  name: string,
  given: readonly number[] | undefined,
  size: number,
  open: number,
): Float64Array {
  if (given?.length === size) return Float64Array.from(given);
  if (given === undefined || given.length === 1)
    return new Float64Array(size).fill(given?.[0] ?? open);
  throw invalidOption(name, given, `one number, or ${size} of them`);
}

/** Half the strong convexity κ, in the metric of the covariates, which makes gradient steps blind to their correlation. */
function gradientCurvature({ metric }: SequentialModel, information: Matrix): Matrix {
  const factor = cholesky(metric);
  if (!factor)
    throw invalidOption(
      "engine",
      "gradient",
      "another engine where covariates are collinear or outnumber the rows",
    );
  const solveRows = (matrix: Matrix): Matrix => {
    const solved = transpose(matrix);
    for (let i = 0; i < solved.rows; i++) solveLower(factor, rowOf(solved, i));
    return solved;
  };
  const convexity = Math.max(1e-6, symmetricEigen(solveRows(solveRows(information))).values[0]);
  return { ...metric, data: metric.data.map((value) => (value * convexity) / 2) };
}

/** Fits the pilot blocks, and returns the way to open a tracker at a start. */
export function steppingEngine(
  fitter: ExactFitter,
  options: SegdOptions,
  isGradient: boolean,
): (start: number) => Tracker {
  const { model } = fitter;
  const size = model.origin.length;
  const over = model.cautiouslyOver ?? model.over;
  const buffers = new StepBuffers(size);
  const lower = bounds("lower", options.lower, size, -Infinity);
  const upper = bounds("upper", options.upper, size, Infinity);
  if (lower.some((least, j) => least > upper[j]))
    throw invalidOption("lower", options.lower, "at most `upper`");

  const information = zeros(size, size);
  const blocks = equalBlocks(model.rows, options.pilotBlocks, model.defaultMinSize);
  const pilots = blocks.map(([start, end]) => {
    const point = model.origin.slice();
    fitter.fit(start, end, point);
    const loss = over(start, end);
    loss.value(point);
    loss.derivatives(point, buffers.gradient, buffers.curvature);
    buffers.curvature.data.forEach((value, cell) => (information.data[cell] += value / model.rows));
    return point;
  });
  const fixedCurvature = isGradient ? gradientCurvature(model, information) : undefined;
  const plan = { fitter, options, over, buffers, lower, upper, fixedCurvature };
  return (start) =>
    new SteppingTracker(plan, start, pilots[blocks.findIndex(([, end]) => start < end)]);
}
