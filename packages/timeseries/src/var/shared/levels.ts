// Segments with intercepts of their own.
import { segmentBounds } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { dot, rowOf } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";
import type { Moments } from "@breakline/solvers";
import { interceptsOf, type Lagged } from "../../shared/lagged.js";
import type { VarProblem } from "./problem.js";
import { Segments } from "./segments.js";

/** In sds of what intercepts gain by chance. */
const LEAST_EXCESS = 4;
/** Effects that a sparse fit leaves out make the means vary more than independent noise would. */
const MISFIT = 3;

function lessProducts(matrix: Matrix, left: number[], right: number[], rows: number): Matrix {
  const { columns } = matrix;
  const data = matrix.data.map(
    (cell, at) => cell - (left[Math.floor(at / columns)] * right[at % columns]) / rows,
  );
  return { ...matrix, data };
}

/** The problem with each range's moments taken about its own means, which is to fit it an intercept. */
function centredProblem(problem: VarProblem): VarProblem {
  const { data, table } = problem;
  const running = [data.covariates, data.responses].map((columns) => columns.map(prefixSums));
  const sumsOver = (start: number, end: number): number[][] =>
    running.map((columns) => columns.map((sums) => sums[end] - sums[start]));
  function between(start: number, end: number): Moments {
    const { rows, gram, cross, squares } = table.between(start, end);
    const [x, y] = sumsOver(start, end);
    return {
      rows,
      gram: lessProducts(gram, x, x, rows),
      cross: lessProducts(cross, y, x, rows),
      squares: lessProducts(squares, y, y, rows),
    };
  }
  function intercepts(start: number, end: number, transition: Matrix): number[] {
    const [x, y] = sumsOver(start, end);
    return y.map((total, i) => (total - dot(rowOf(transition, i), x)) / (end - start));
  }
  return { ...problem, table: { between }, intercepts };
}

/**
 * The columns are centred once. Where the level moves with the dynamics, the lags must stand in for
 * each segment's intercept, which biases them and can pay for a false change. Undefined where
 * intercepts gain no more than chance.
 */
export function withIntercepts(
  plain: Segments,
  changePoints: readonly number[],
): Segments | undefined {
  const { problem, model } = plain;
  const centred = new Segments(centredProblem(problem), model);
  const gain = segmentBounds(changePoints, problem.data.rows).reduce(
    (total, [start, end]) => total + plain.cost(start, end) - centred.cost(start, end),
    0,
  );
  const degrees = changePoints.length * problem.data.responses.length;
  const spread = problem.noise.dependence * Math.sqrt(2 * degrees);
  return gain > MISFIT * degrees + LEAST_EXCESS * spread ? centred : undefined;
}

/** In the user's units, for rows that have a level of their own. */
export function ownIntercepts(
  data: Lagged,
  { start, end, transition }: { start: number; end: number; transition: Matrix },
): number[] {
  const levelOf = (values: Float64Array): number => mean(values.subarray(start, end));
  const levels = data.covariates.map(levelOf);
  const shifts = data.responses.map(
    (values, i) => levelOf(values) - dot(rowOf(transition, i), levels),
  );
  return interceptsOf(data, transition).map((common, i) => common + data.scales[i] * shifts[i]);
}
