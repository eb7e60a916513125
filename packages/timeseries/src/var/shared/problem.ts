import type { Context } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import type { Moments } from "@breakline/solvers";
import { MomentTable } from "@breakline/solvers/internal";
import type { Lagged } from "../../shared/lagged.js";
import { estimateNoise, logPredictors, type Noise } from "../../shared/noise.js";
import { gridOf } from "../../shared/grid.js";
import type { VarOptions } from "./options.js";

const MOST_TABLE_CELLS = 2 ** 22;
const MOST_TABLE_ROWS = 1024;
/** Unless every row has an entry, odd rows must be read, and this many cost little more than one. */
const LEAST_STRIDE = 32;
/** The authors' example script divides ln n · ln p by this. */
const PAPER_PENALTY_DIVISOR = 1.75;

/** One series at one lag order. All rows here are rows of `data`, which start after the first lags. */
export interface VarProblem {
  readonly data: Lagged;
  readonly table: Pick<MomentTable, "between">;
  /** Present where the table centres each range on its own means: the intercepts that go with a fit. */
  readonly intercepts?: (start: number, end: number, transition: Matrix) => number[];
  readonly noise: Noise;
  /** What each column's squared residuals are multiplied by in a cost. */
  readonly weights: Float64Array;
  readonly penalty: number;
  readonly minSize: number;
  readonly options: VarOptions;
  readonly context: Context;
}

export interface SegmentFit {
  /** A row for each column, and a column for each lagged predictor. */
  readonly transition: Matrix;
  readonly cost: number;
  readonly intercepts?: readonly number[];
  readonly converged: boolean;
  /** Where the transition is the sum of a sparse and a low-rank matrix. */
  readonly parts?: { readonly sparse: Matrix; readonly lowRank: Matrix; readonly rank: number };
}

export interface SegmentModel {
  /** The quick fit by which segments are compared. */
  fit(moments: Moments, warm?: SegmentFit): SegmentFit;
  /** The careful fits that are reported, for all segments at once. `ranges` are their rows, unless the moments are centred. */
  estimate(segments: readonly Moments[], ranges?: readonly [number, number][]): SegmentFit[];
}

export function tabulate(data: Lagged): MomentTable {
  const cells = (data.covariates.length + data.responses.length) ** 2;
  const entries = Math.min(MOST_TABLE_ROWS, Math.max(8, MOST_TABLE_CELLS / cells));
  const stride = data.rows <= entries ? 1 : Math.max(LEAST_STRIDE, Math.ceil(data.rows / entries));
  return new MomentTable(data, gridOf(data.rows, stride));
}

export function usualMinSize(rows: number, order: number): number {
  return Math.max(5, order + 1, Math.ceil(2 * Math.log(Math.max(1, rows))));
}

function usualPenalty(
  { rows, covariates, responses }: Lagged,
  noise: Noise,
  isPaper: boolean,
): number {
  const complexity = Math.log(rows) * logPredictors(covariates.length);
  if (isPaper) return complexity / PAPER_PENALTY_DIVISOR;
  return noise.dependence * (0.5 * complexity ** 1.5 + 2 * responses.length + Math.log(rows));
}

export function createVarProblem(
  data: Lagged,
  minSize: number,
  options: VarOptions,
  context: Context,
): VarProblem {
  const noise = estimateNoise(data);
  const isPaper = options.preset === "paper";
  return {
    data,
    table: tabulate(data),
    noise,
    weights: noise.variances.map((variance) => (isPaper ? 1 : 1 / variance)),
    penalty:
      typeof options.penalty === "number" ? options.penalty : usualPenalty(data, noise, isPaper),
    minSize,
    options,
    context,
  };
}
