// The block fused lasso with a group penalty on each block's coefficients.
import { invalidOption, type ResolvedOptions } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { largestEigenvalue } from "@breakline/core-linalg/internal";
import { momentsOf, type RegressionData } from "@breakline/solvers";
import { fista, fusedLasso } from "@breakline/solvers/internal";
import type { CoefficientGroup, TunedFusedLasso } from "@breakline/solvers/internal";
import { dataLessPaths } from "../lowrank-fixed/fuse.js";
import type { fusedOptions, sparseOptions } from "../shared/sparse/options.js";
import { noiseGroups } from "../shared/sparse/shrink.js";
import type { VarProblem } from "../shared/problem.js";
import { fuseBlocks } from "./propose.js";

/** The curvature is found from below. */
const STEP_MARGIN = 1.05;
const MOST_ALTERNATIONS = 10;
/** The fit only proposes candidates, so it need not be tight. */
const LOOSE = { tolerance: 5e-4, maxIterations: 200 };
const MOST_BLOCK_CELLS = 1.5e6;
const MOST_ROW_CELLS = 5e7;

export interface GroupedPenalty {
  readonly jump: number;
  /** Each is penalised in every block. Together they hold every cell once. */
  readonly groups: readonly CoefficientGroup[];
}

function setGradient(
  data: RegressionData,
  edges: readonly number[],
  paths: Float64Array,
  out: Float64Array,
): void {
  let at = 0;
  for (const residuals of dataLessPaths(data, edges, paths).responses) {
    for (const column of data.covariates) {
      for (let k = 1; k < edges.length; k++) {
        let slope = 0;
        for (let row = edges[k - 1]; row < edges[k]; row++) slope -= column[row] * residuals[row];
        out[at++] = slope;
      }
    }
  }
}

/**
 * The proximal map of both penalties, by Dykstra's alternation: denoising each path and then
 * shrinking the groups once is exact only where no group switches on or off. `taken` is what the
 * group shrinkage takes off, which also is a good start for the next call.
 */
function proximalMap(
  { jump, groups }: GroupedPenalty,
  blocks: number,
  size: number,
  tolerance: number,
): (point: Float64Array, step: number) => void {
  const [taken, denoised] = [new Float64Array(size), new Float64Array(size)];
  const isOff = new Uint8Array(size);

  function shrinkGroup(cells: readonly number[], block: number, threshold: number): number {
    let [squares, moved] = [0, 0];
    for (const cell of cells)
      squares += (denoised[cell * blocks + block] + taken[cell * blocks + block]) ** 2;
    const share = squares > threshold ** 2 ? threshold / Math.sqrt(squares) : 1;
    for (const cell of cells) {
      const at = cell * blocks + block;
      const next = share * (denoised[at] + taken[at]);
      moved = Math.max(moved, Math.abs(next - taken[at]));
      taken[at] = next;
      isOff[at] = Number(share === 1);
    }
    return moved;
  }

  return (point, step) => {
    const settings = { jump: step * jump, anchored: true };
    for (let round = 0, moved = Infinity; round < MOST_ALTERNATIONS && moved > tolerance; round++) {
      for (let at = 0; at < size; at++) denoised[at] = point[at] - taken[at];
      for (let first = 0; first < size; first += blocks)
        denoised.set(fusedLasso(denoised.subarray(first, first + blocks), settings), first);
      moved = 0;
      for (const { cells, penalty } of groups) {
        for (let k = 0; k < blocks; k++)
          moved = Math.max(moved, shrinkGroup(cells, k, step * penalty));
      }
    }
    // The denoised paths are flat between their jumps to the last digit, and the shrunk ones are not.
    for (let at = 0; at < size; at++) point[at] = isOff[at] ? 0 : denoised[at];
  };
}

/** Minimises from and into `paths`, laid out as a `BlockFusedLasso`'s, and says whether that converged. */
export function solveGroupedPaths(
  data: RegressionData,
  edges: readonly number[],
  penalty: GroupedPenalty,
  paths: Float64Array,
  settings: typeof LOOSE & { readonly onStep?: () => void },
): boolean {
  const curvature = edges
    .slice(1)
    .reduce(
      (most, end, k) => Math.max(most, largestEigenvalue(momentsOf(data, edges[k], end).gram)),
      0,
    );
  function gradient(point: Float64Array, out: Float64Array): void {
    settings.onStep?.();
    setGradient(data, edges, point, out);
  }
  const shrink = proximalMap(penalty, edges.length - 1, paths.length, settings.tolerance);
  const step = 1 / (STEP_MARGIN * (curvature || 1));
  return fista({ gradient, shrink, step }, paths, settings).converged;
}

/** The tuned block fused lasso, which under `groupPenalty` is the start for the grouped one. */
export function fuseSparseBlocks(
  problem: VarProblem,
  edges: readonly number[],
  options: ResolvedOptions<typeof fusedOptions & typeof sparseOptions>,
): TunedFusedLasso {
  const { groupPenalty, levelPenalty } = options;
  if (groupPenalty === undefined) return fuseBlocks(problem, edges, options);
  if (!options.groups && !options.groupCells)
    throw invalidOption("groupPenalty", groupPenalty, "left out without `groups` or `groupCells`");
  if (levelPenalty !== 0)
    throw invalidOption("levelPenalty", levelPenalty, "0 when `groupPenalty` is given");
  const { data, table, context } = problem;
  const [blocks, coefficients] = [edges.length - 1, data.responses.length * data.covariates.length];
  const subject = "The fused lasso with `groupPenalty`";
  requireWithin(data.rows, {
    subject,
    unit: "rows of so many columns",
    limit: Math.floor(MOST_ROW_CELLS / coefficients),
    instead: "Without it, the groups still act in screening and estimation.",
  });
  requireWithin(blocks, {
    subject,
    unit: "blocks for so many columns",
    limit: Math.floor(MOST_BLOCK_CELLS / coefficients),
    instead: "Set a larger `blockSize`.",
  });

  // Under auto, a path without jumps pays what the group lasso of the whole series would.
  const usual = noiseGroups(problem, options)(table.between(0, data.rows), 1 / blocks);
  const groups = usual.map(({ cells, penalty }) => ({
    cells,
    penalty:
      groupPenalty === "auto" ? penalty : (groupPenalty * data.rows * Math.sqrt(cells.length)) / 2,
  }));
  const fused = fuseBlocks(problem, edges, options);
  const penalty = { jump: fused.penalty.jump, groups };
  const converged = solveGroupedPaths(data, edges, penalty, fused.solver.paths, {
    ...LOOSE,
    onStep: () => context.progress(0),
  });
  return { ...fused, converged };
}
