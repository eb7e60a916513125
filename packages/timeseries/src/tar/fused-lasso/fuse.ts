// Step 1 of the paper: a fused lasso along the sorted rows, whose jumps are the candidates.
import { dot } from "@breakline/core-linalg/internal";
import { countBelow, sum } from "@breakline/core-stats/internal";
import type { RegressionData } from "@breakline/solvers";
import { selectRows, tuneBlockFusedLasso } from "@breakline/solvers/internal";
import { LOOSE_SWEEPS } from "../../var/fused/propose.js";
import { GroupFusedLasso } from "./group-fused.js";

export interface FuseSettings {
  readonly jumpPenalty?: number;
  readonly levelPenalty: number;
  readonly progress: (fraction: number) => void;
}

export interface Fused {
  /** The length of the jump into each block. */
  readonly sizes: Float64Array;
  readonly jumpPenalty: number;
}

const PATH_STEPS = 10;
const PATH_RATIO = 1e-3 ** (1 / (PATH_STEPS - 1));
const PATIENCE = 2;
const GROUP_EFFORT = { rounds: 3, tolerance: 1e-3, maxIterations: 100 };
const MOST_CANDIDATES = 60;

function pathFrom(largest: number): number[] {
  return Array.from({ length: PATH_STEPS }, (_, step) => largest * PATH_RATIO ** step);
}

/** Single coefficients jump. The penalty is one step below that which predicts best, so as to over-select. */
export function fuseEntries(
  data: RegressionData,
  edges: readonly number[],
  settings: FuseSettings,
): Fused {
  const { jumpPenalty: given, levelPenalty: level, progress } = settings;
  const { solver, penalty } = tuneBlockFusedLasso(data, edges, {
    ...LOOSE_SWEEPS,
    jumps: given === undefined ? pathFrom : () => [given],
    levels: [level],
    heldOut: given === undefined ? undefined : [],
    progress,
  });
  const jumpPenalty = given ?? PATH_RATIO * penalty.jump;
  solver.solve({ jump: jumpPenalty, level }, { ...LOOSE_SWEEPS, progress });
  const sizes = solver.jumpSizes().map(Math.sqrt);
  solver.release();
  return { sizes, jumpPenalty };
}

/** All coefficients jump together. It is tuned in the same way. */
export function fuseMatrices(
  data: RegressionData,
  edges: readonly number[],
  settings: FuseSettings,
): Fused {
  const { jumpPenalty: given, progress } = settings;
  const effort = { ...GROUP_EFFORT, progress };
  if (given !== undefined) {
    const solver = new GroupFusedLasso(data, edges);
    solver.solve(given, { ...effort, rounds: PATH_STEPS });
    return { sizes: solver.jumpSizes(), jumpPenalty: given };
  }
  const [training, test] = [false, true].map((isHeldOut) => {
    const rows = [...data.responses[0].keys()].filter((row) => (row % 10 === 5) === isHeldOut);
    return { data: selectRows(data, rows), edges: edges.map((edge) => countBelow(rows, edge)) };
  });
  const solver = new GroupFusedLasso(training.data, training.edges);
  const fits: Fused[] = [];
  let best = { step: 0, error: Infinity };
  for (const [step, jumpPenalty] of pathFrom(Math.max(...solver.pulls())).entries()) {
    if (step > best.step + PATIENCE) break;
    solver.solve(jumpPenalty, effort);
    fits.push({ sizes: solver.jumpSizes(), jumpPenalty });
    const error = sum(solver.residuals(test.data, test.edges).map((values) => dot(values, values)));
    if (error < best.error) best = { step, error };
  }
  return fits[Math.min(best.step + 1, fits.length - 1)];
}

/** The starts of the blocks at the strongest local peaks of the jumps, the strongest first. */
export function peakPlaces(sizes: Float64Array, edges: readonly number[]): number[] {
  // The first block's jump is from zero, and is no threshold.
  const at = (k: number): number => (k > 0 && k < sizes.length ? sizes[k] : 0);
  const strength = (k: number): number => at(k - 1) + at(k) + at(k + 1);
  return [...sizes.keys()]
    .filter((k) => at(k) > at(k - 1) && at(k) >= at(k + 1))
    .sort((a, b) => strength(b) - strength(a))
    .slice(0, MOST_CANDIDATES)
    .map((k) => edges[k]);
}
