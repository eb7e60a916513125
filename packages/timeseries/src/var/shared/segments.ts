import { segmentBounds } from "@breakline/core";
import { fromRows, type Matrix } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { bestHandover, type Handover } from "@breakline/solvers/internal";
import type { SegmentFit, SegmentModel, VarProblem } from "./problem.js";

const MOST_CELLS_KEPT = 2 ** 21;

/** With any intercepts as a last column. */
function coefficientsOf({ transition, intercepts }: SegmentFit): Matrix {
  if (!intercepts) return transition;
  return fromRows(intercepts.map((intercept, i) => [...rowOf(transition, i), intercept]));
}

/** The fits of one model to any row ranges. It remembers all costs, and the latest fits. */
export class Segments {
  readonly problem: VarProblem;
  readonly model: SegmentModel;
  private readonly costs = new Map<number, number>();
  private readonly fits = new Map<number, SegmentFit>();
  /** The last fit from each start, and to each end: searches move one of the two at a time. */
  private readonly latestFrom = new Map<number, number>();
  private readonly latestTo = new Map<number, number>();

  constructor(problem: VarProblem, model: SegmentModel) {
    this.problem = problem;
    this.model = model;
  }

  fit(start: number, end: number): SegmentFit {
    const key = this.keyOf(start, end);
    const known = this.fits.get(key);
    if (known) return known;
    // This is where the time goes, so it is where an abort must be noticed.
    this.problem.context.progress(0);
    const warm =
      this.fits.get(this.latestFrom.get(start) ?? -1) ??
      this.fits.get(this.latestTo.get(end) ?? -1);
    const plain = this.model.fit(this.problem.table.between(start, end), warm);
    const intercepts = this.problem.intercepts?.(start, end, plain.transition);
    const fit = intercepts ? { ...plain, intercepts } : plain;
    if (this.fits.size * fit.transition.data.length > MOST_CELLS_KEPT) this.forgetOlderFits();
    this.fits.set(key, fit);
    this.latestFrom.set(start, key);
    this.latestTo.set(end, key);
    if (!this.costs.has(key)) this.costs.set(key, fit.cost);
    return fit;
  }

  cost(start: number, end: number): number {
    return this.costs.get(this.keyOf(start, end)) ?? this.fit(start, end).cost;
  }

  gain(start: number, split: number, end: number): number {
    return this.cost(start, end) - this.cost(start, split) - this.cost(split, end);
  }

  /** The costs of all segments, and the penalty for each change. */
  objective(changePoints: readonly number[]): number {
    const { data, penalty } = this.problem;
    return segmentBounds(changePoints, data.rows).reduce(
      (total, [start, end]) => total + this.cost(start, end),
      penalty * changePoints.length,
    );
  }

  /** The row from `first` to `last` at which the fit `after` best takes over from `before`. */
  handover(before: SegmentFit, after: SegmentFit, first: number, last: number): Handover {
    const { data, weights } = this.problem;
    const ones = before.intercepts ? [new Float64Array(data.rows).fill(1)] : [];
    const regression = { ...data, covariates: [...data.covariates, ...ones] };
    const sides = [coefficientsOf(before), coefficientsOf(after)] as const;
    return bestHandover(regression, sides, [first, last], weights);
  }

  private keyOf(start: number, end: number): number {
    return start * (this.problem.data.rows + 1) + end;
  }

  private forgetOlderFits(): void {
    const older = [...this.fits.keys()].slice(0, this.fits.size >> 1);
    for (const key of older) this.fits.delete(key);
  }
}
