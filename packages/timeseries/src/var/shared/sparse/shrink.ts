import { invalidOption, type ResolvedOptions } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { solveLasso, type Moments } from "@breakline/solvers";
import { solveGroupLasso, type CoefficientGroup } from "@breakline/solvers/internal";
import { diagonalOf, logPredictors } from "../../../shared/noise.js";
import type { VarProblem } from "../problem.js";
import type { sparseOptions } from "./options.js";

const TOLERANCE = 1e-6;

/**
 * Fits penalised coefficients in place, and says whether that converged. A `factor` of 1 is the
 * penalty that noise alone rarely exceeds.
 */
export type Shrinker = (moments: Moments, factor: number, coefficients: Matrix) => boolean;

/** The lasso penalty on each predictor, for a response with unit noise. */
export function predictorPenalties({ gram }: Pick<Moments, "gram">): Float64Array {
  const price = 2 * logPredictors(gram.rows);
  return diagonalOf(gram).map((square) => Math.sqrt(price * Math.max(0, square)));
}

/** The published weight of ‖Φ‖₁ beside the mean squared residual. */
export function paperWeight({ data }: VarProblem): number {
  return (Math.log(data.rows) * logPredictors(data.covariates.length)) / data.rows;
}

export function lassoShrinker(problem: VarProblem): Shrinker {
  const isPaper = problem.options.preset === "paper";
  const sds = problem.noise.variances.map((variance) => (isPaper ? 1 : Math.sqrt(variance)));
  const penalties = new Float64Array(problem.data.covariates.length);
  return (moments, factor, coefficients) => {
    const base = predictorPenalties(moments);
    if (isPaper) base.fill((moments.rows * paperWeight(problem)) / 2);
    let converged = true;
    for (let i = 0; i < sds.length; i++) {
      for (let j = 0; j < base.length; j++) penalties[j] = factor * sds[i] * base[j];
      const fit = solveLasso(
        moments.gram,
        rowOf(moments.cross, i),
        penalties,
        rowOf(coefficients, i),
        TOLERANCE,
      );
      converged &&= fit.converged;
    }
    return converged;
  };
}

type GroupOptions = Pick<ResolvedOptions<typeof sparseOptions>, "groups" | "groupCells">;

function cellsOfGroups(
  { groups, groupCells }: GroupOptions,
  height: number,
  width: number,
): (readonly number[])[] {
  const every = Array.from({ length: height * width }, (_, cell) => cell);
  if (!groupCells) {
    return groups === "row"
      ? Array.from({ length: height }, (_, i) => every.slice(i * width, (i + 1) * width))
      : Array.from({ length: width }, (_, j) => every.slice(0, height).map((i) => i * width + j));
  }
  if (groups) throw invalidOption("groups", groups, "left out when `groupCells` is given");
  const listed = groupCells.flat();
  const taken = new Set(listed);
  if (taken.size < listed.length || listed.some((cell) => cell < 0 || cell >= every.length)) {
    throw invalidOption(
      "groupCells",
      groupCells,
      `lists of distinct cells from 0 to ${every.length - 1}`,
    );
  }
  return [...groupCells, every.filter((cell) => !taken.has(cell))].filter(
    ({ length }) => length > 0,
  );
}

/** The groups with the penalties that noise alone rarely exceeds on some rows, times `factor`. */
export function noiseGroups(
  { data, noise }: VarProblem,
  options: GroupOptions,
): (moments: Moments, factor: number) => CoefficientGroup[] {
  const width = data.covariates.length;
  const lists = cellsOfGroups(options, data.responses.length, width);
  const allowance = Math.sqrt(2 * logPredictors(lists.length));
  return (moments, factor) => {
    const squares = diagonalOf(moments.gram);
    return lists.map((cells) => {
      const variance = mean(
        cells.map((cell) => noise.variances[Math.floor(cell / width)] * squares[cell % width]),
      );
      return {
        cells,
        penalty: factor * Math.sqrt(Math.max(0, variance)) * (Math.sqrt(cells.length) + allowance),
      };
    });
  };
}

/** The group lasso where groups are asked for, and the lasso otherwise. */
export function shrinkerFor(problem: VarProblem, options: GroupOptions): Shrinker {
  if (!options.groups && !options.groupCells) return lassoShrinker(problem);
  const groupsAt = noiseGroups(problem, options);
  return (moments, factor, coefficients) =>
    solveGroupLasso(moments, groupsAt(moments, factor), coefficients, {
      tolerance: TOLERANCE,
      maxIterations: 1000,
    }).converged;
}
