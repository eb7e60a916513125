import type { Matrix } from "@breakline/core-linalg";
import { rowOf, zeros } from "@breakline/core-linalg/internal";
import { momentsOf, type RegressionData } from "@breakline/solvers";
import { BlockFusedLasso, residualsOf } from "@breakline/solvers/internal";
import type { FusedPenalty, SweepSettings } from "@breakline/solvers/internal";
import { largestMove } from "../shared/lowrank/shared.js";
import { solveLowRank, type LowRank, type Penalties } from "../shared/lowrank/solve.js";
import type { VarProblem } from "../shared/problem.js";

const MOST_ROUNDS = 20;

/** The same data with y − Lx as the response. */
export function dataLess<Data extends RegressionData>(data: Data, lowRank: Matrix): Data {
  return {
    ...data,
    responses: data.responses.map((column, i) =>
      residualsOf(data, i, rowOf(lowRank, i), 0, column.length),
    ),
  };
}

/** The same data with the part that each block's sparse matrix explains taken off the response. */
export function dataLessPaths(
  { covariates, responses }: RegressionData,
  edges: readonly number[],
  paths: Float64Array,
): RegressionData {
  const blocks = edges.length - 1;
  const residuals = responses.map((response, i) => {
    const left = response.slice();
    covariates.forEach((column, j) => {
      const first = (i * covariates.length + j) * blocks;
      for (let k = 0; k < blocks; k++) {
        const weight = paths[first + k];
        if (weight !== 0)
          for (let row = edges[k]; row < edges[k + 1]; row++) left[row] -= weight * column[row];
      }
    });
    return left;
  });
  return { covariates, responses: residuals };
}

export interface FusedStart {
  /** The sparse paths that are best where L is 0, laid out as a `BlockFusedLasso`'s. They are updated in place. */
  readonly paths: Float64Array;
  readonly penalty: FusedPenalty;
}

/** Minimises over one low-rank matrix and a fused sparse one for each block, in turn. */
export function alternateFusing(
  { data, context }: VarProblem,
  edges: readonly number[],
  { paths, penalty }: FusedStart,
  penalties: Penalties,
  sweeps: SweepSettings & { readonly tolerance: number; readonly maxRounds?: number },
): LowRank {
  const { tolerance, maxRounds = MOST_ROUNDS } = sweeps;
  let shared: LowRank = { lowRank: zeros(data.responses.length, data.covariates.length), rank: 0 };
  for (let round = 0; round < maxRounds; round++) {
    const { lowRank } = shared;
    shared = solveLowRank(
      momentsOf(dataLessPaths(data, edges, paths)),
      penalties,
      tolerance / 10,
      lowRank,
    );
    if (largestMove(lowRank, shared.lowRank) <= tolerance) break;
    const solver = new BlockFusedLasso(dataLess(data, shared.lowRank), edges);
    solver.paths.set(paths);
    solver.solve(penalty, { ...sweeps, progress: () => context.progress(0) });
    paths.set(solver.paths);
    solver.release();
  }
  return shared;
}
