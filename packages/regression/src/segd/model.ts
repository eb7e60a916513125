import type { JsonObject, SegmentParameters, Warning } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { Newton, type SmoothLoss, type SparseModel } from "@breakline/solvers/internal";

export interface SegmentFit {
  readonly point: Float64Array;
  readonly parameters: SegmentParameters;
  readonly residuals?: Float64Array;
}

/** What the engines need of a model. Losses are negative log-likelihoods, and costs twice that. */
export interface SequentialModel {
  readonly rows: number;
  /** The name of each parameter's covariate, where it has one. */
  readonly names: readonly (string | undefined)[];
  readonly origin: Float64Array;
  /** What named penalties count. */
  readonly parameterCount: number;
  readonly defaultMinSize: number;
  readonly ridge: number;
  /** The length of a step d is √(dᵀ metric d): for a regression, how far it moves the linear predictor. */
  readonly metric: Matrix;
  /** Whether the loss is its own quadratic model. */
  readonly isQuadratic: boolean;
  /** For the lasso: exact fits, and one row's share of the penalty of a segment of this many rows. */
  readonly sparse?: SparseModel & { readonly penaltiesFor: (rows: number) => Float64Array };
  readonly estimates?: JsonObject;
  readonly warnings: readonly Warning[];
  readonly over: (start: number, end: number) => SmoothLoss;
  /** The same with a curvature that single steps can trust, where Newton's is too flat. */
  readonly cautiouslyOver?: (start: number, end: number) => SmoothLoss;
  readonly toCost: (loss: number, start: number, end: number) => number;
  readonly describe: (start: number, end: number) => SegmentFit;
  /** A 95% interval for each change, where the model has a theory for it. */
  readonly intervals?: (changePoints: readonly number[]) => [number, number][];
  readonly release?: () => void;
}

/** A running fit of one segment, which grows at either end. */
export interface Tracker {
  /** Takes in the rows that make it `[start, end)`, and returns its cost. Only one end moves. */
  growTo(start: number, end: number): number;
}

/** Exact fits of a model. */
export class ExactFitter {
  readonly model: SequentialModel;
  readonly newton: Newton;

  private readonly costs = new Map<number, number>();

  constructor(model: SequentialModel) {
    this.model = model;
    this.newton = new Newton(model.origin.length);
  }

  /** Fits from and into `point`, and returns the loss with its ridge. */
  fit(start: number, end: number, point: Float64Array, tolerance = 1e-9): number {
    const { model } = this;
    if (model.sparse) return model.sparse.fit(start, end, point) / 2;
    return this.newton.minimise(model.over(start, end), point, { ridge: model.ridge, tolerance })
      .value;
  }

  /** Remembered. A `point` only speeds the fit up, and is overwritten. */
  cost(start: number, end: number, point = this.model.origin.slice()): number {
    const key = start * (this.model.rows + 1) + end;
    const cost =
      this.costs.get(key) ?? this.model.toCost(this.fit(start, end, point, 1e-7), start, end);
    this.costs.set(key, cost);
    return cost;
  }
}
