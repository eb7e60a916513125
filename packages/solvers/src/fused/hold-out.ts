import { dot } from "@breakline/core-linalg/internal";
import { countBelow } from "@breakline/core-stats/internal";
import { selectRows, type RegressionData } from "../data.js";
import { BlockFusedLasso } from "./block-fused-lasso.js";
import type { BlockFusedSettings, SweepSettings } from "./block-fused-lasso.js";
import type { FusedPenalty } from "./fused-lasso.js";

export interface HoldOutSettings extends BlockFusedSettings, SweepSettings {
  /** The jump penalties to try, in falling order, given the least that zeroes everything. */
  readonly jumps: (largestJump: number) => readonly number[];
  /** Each is tried with every jump penalty; only 0 where absent. */
  readonly levels?: readonly number[];
  /** The rows that score the fits, in rising order; every tenth where absent. */
  readonly heldOut?: readonly number[];
}

export interface TunedFusedLasso {
  /** At the best penalty, fitted without the held-out rows. The caller releases it. */
  readonly solver: BlockFusedLasso;
  readonly penalty: Required<FusedPenalty>;
  /** Each response's mean squared error on the held-out rows. */
  readonly errors: Float64Array;
  readonly converged: boolean;
}

/** A path of penalties is left after this many that bring no gain. */
const PATIENCE = 2;

function heldOutErrors(
  { paths, blocks }: BlockFusedLasso,
  test: RegressionData,
  blockOf: readonly number[],
): Float64Array {
  return Float64Array.from(test.responses, (response, i) => {
    const residuals = response.slice();
    for (let j = 0; j < test.covariates.length; j++) {
      const column = test.covariates[j];
      const first = (i * test.covariates.length + j) * blocks;
      for (let row = 0; row < residuals.length; row++)
        residuals[row] -= paths[first + blockOf[row]] * column[row];
    }
    return dot(residuals, residuals) / Math.max(1, residuals.length);
  });
}

/** Fits the block fused lasso along paths of penalties, and keeps the fit that predicts best. */
export function tuneBlockFusedLasso(
  data: RegressionData,
  edges: readonly number[],
  settings: HoldOutSettings,
): TunedFusedLasso {
  const every = Array.from(data.responses[0], (_, row) => row);
  const { levels = [0], heldOut = every.filter((row) => row % 10 === 5), progress } = settings;
  const isHeldOut = new Set(heldOut);
  const training = selectRows(
    data,
    every.filter((row) => !isHeldOut.has(row)),
  );
  const test = selectRows(data, heldOut);
  const blockOf = heldOut.map((row) => countBelow(edges, row + 1) - 1);
  const trainingEdges = edges.map((edge) => edge - countBelow(heldOut, edge));
  const solver = new BlockFusedLasso(training, trainingEdges, settings);
  const jumps = settings.jumps(solver.largestJump);

  const bestPaths = solver.paths.slice();
  let best = {
    penalty: { jump: solver.largestJump, level: levels[0] },
    errors: heldOutErrors(solver, test, blockOf),
    converged: true,
  };
  let least = Infinity;
  levels.forEach((level, round) => {
    solver.paths.fill(0);
    let leastOnPath = Infinity;
    for (let step = 0, stale = 0; step < jumps.length && stale < PATIENCE; step++) {
      const penalty = { jump: jumps[step], level };
      const report = (done: number): void =>
        progress?.((round + (step + done) / jumps.length) / levels.length);
      const converged = solver.solve(penalty, { ...settings, progress: report });
      const errors = heldOutErrors(solver, test, blockOf);
      const error = errors.reduce((total, value) => total + value, 0);
      // Fits that are still all zero tie, and say nothing yet about the path.
      if (error !== leastOnPath) stale = error < leastOnPath ? 0 : stale + 1;
      leastOnPath = Math.min(leastOnPath, error);
      if (error >= least) continue;
      least = error;
      best = { penalty, errors, converged };
      bestPaths.set(solver.paths);
    }
  });
  solver.paths.set(bestPaths);
  return { solver, ...best };
}
