import type { JsonObject, Panel, ResolvedOptions } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { tuneBlockFusedLasso, type TunedFusedLasso } from "@breakline/solvers/internal";
import { logPredictors } from "../../shared/noise.js";
import type { fusedOptions } from "../shared/sparse/options.js";
import { curveOver } from "../shared/panels.js";
import type { VarProblem } from "../shared/problem.js";
import { thin } from "../shared/screen.js";

export const MOST_PATH_CELLS = 2 ** 25;
/** The fit only proposes candidates, so it need not be tight. */
export const LOOSE_SWEEPS = { tolerance: 5e-3, maxSweeps: 50 };
const PATH_STEPS = 19;
const PATH_RATIO = 0.7;
const LEVEL_CONSTANTS = [0.1, 0.018, 0.0032, 0.00056, 0.0001];
/** The share of the work that the fused lasso usually takes. */
const FUSING_SHARE = 0.7;

/** The block fused lasso at the penalties that predict held-out rows best. The caller releases it. */
export function fuseBlocks(
  { data, context }: VarProblem,
  edges: readonly number[],
  { jumpPenalty, levelPenalty }: ResolvedOptions<typeof fusedOptions>,
): TunedFusedLasso {
  requireWithin(edges.length - 1, {
    subject: "The fused lasso",
    unit: "blocks for so many columns",
    limit: Math.floor(MOST_PATH_CELLS / (data.covariates.length * data.responses.length)),
    instead: "Set a larger `blockSize`.",
  });
  // The papers divide the squares by the rows, and the solver halves them.
  const toSolver = (penalty: number): number => (penalty * data.rows) / 2;
  const levelUnit = Math.sqrt(logPredictors(data.responses.length) / data.rows);
  const levels =
    levelPenalty === "auto"
      ? LEVEL_CONSTANTS.map((constant) => constant * levelUnit)
      : [levelPenalty];
  return tuneBlockFusedLasso(data, edges, {
    ...LOOSE_SWEEPS,
    jumps: (largest) =>
      jumpPenalty === undefined
        ? Array.from({ length: PATH_STEPS }, (_, step) => largest * PATH_RATIO ** (step + 1))
        : [toSolver(jumpPenalty)],
    levels: levels.map(toSolver),
    heldOut: jumpPenalty !== undefined && levels.length === 1 ? [] : undefined,
    progress: context.within(0, FUSING_SHARE).progress,
  });
}

export function tuningOf(
  { data }: VarProblem,
  { penalty, converged }: TunedFusedLasso,
): JsonObject {
  const [jumpPenalty, levelPenalty] = [penalty.jump, penalty.level].map(
    (value) => (2 * value) / data.rows,
  );
  return { jumpPenalty, levelPenalty, fusedConverged: converged };
}

/** The starts of the blocks with the largest jumps, kept `minSize` apart. */
export function largestJumps(
  problem: VarProblem,
  edges: readonly number[],
  jumps: Float64Array,
  most: number,
): number[] {
  const all = Array.from(jumps, (strength, k) => ({ row: edges[k], strength }));
  return thin(
    all.filter(({ strength }) => strength > 0),
    problem,
    most,
  );
}

export function jumpPanel(
  problem: VarProblem,
  edges: readonly number[],
  jumps: Float64Array,
  threshold?: number,
): Panel {
  return curveOver(
    problem,
    ["Jumps of the fused lasso", "squared jump"],
    edges.slice(0, -1),
    jumps,
    threshold,
  );
}
