import { requireWithin } from "@breakline/core/internal";
import type { Matrix } from "@breakline/core-linalg";
import { BlockFusedLasso, tuneBlockFusedLasso } from "@breakline/solvers/internal";
import { equalBlocks } from "../design/blocks.js";
import { LEAST_VARIANCE, type LinearModel } from "./model.js";
import type { TbflOptions } from "./options.js";

/** Step I: the block fused lasso at one block size. */
export interface FusedFit {
  readonly blockSize: number;
  /** The first row of each block, and then the number of rows. */
  readonly edges: readonly number[];
  /** The squared size of the jump into each block. */
  readonly jumps: Float64Array;
  readonly coefficients: (block: number) => Matrix;
  readonly noiseVariances: Float64Array;
  readonly penalty: { readonly jump: number; readonly level: number };
  readonly converged: boolean;
  readonly release: () => void;
}

const SIZES = 5;
const MOST_AUTOMATIC_BLOCKS = 2000;
const MOST_BLOCKS = 20_000;
const MOST_COEFFICIENTS = 2e7;
const JUMP_PENALTIES = 10;
const PATH_SWEEPS = { tolerance: 3e-3, maxSweeps: 50 };
const FINAL_SWEEPS = { tolerance: 1e-4, maxSweeps: 500 };

/** Five sizes, from about ln n · ln P to about √n, that leave at least 20 blocks. */
export function automaticBlockSizes({ rows, dimension, isGraphical, data }: LinearModel): number[] {
  const size = isGraphical ? data.responses.length : dimension;
  const root = Math.sqrt(rows);
  const lowest = Math.max(
    Math.min(Math.log(rows) * Math.log(size), rows / 20),
    rows / MOST_AUTOMATIC_BLOCKS,
  );
  const highest = Math.min(root <= size ? root * Math.log(size) : root, rows / 20);
  const sizes = Array.from({ length: SIZES }, (_, k) =>
    Math.max(2, Math.floor(lowest + (k * (highest - lowest)) / (SIZES - 1))),
  );
  return [...new Set(sizes)].sort((a, b) => a - b);
}

/** Chooses the penalties on held-out rows, and refits on all. */
export function fuse(
  model: LinearModel,
  blockSize: number,
  options: TbflOptions,
  progress: (fraction: number) => void,
): FusedFit {
  const { data, rows, dimension } = model;
  const blocks = Math.floor(rows / blockSize);
  const limit = Math.min(MOST_BLOCKS, Math.floor(MOST_COEFFICIENTS / dimension));
  requireWithin(blocks, {
    subject: `tbfl with ${dimension} coefficients`,
    unit: "blocks",
    limit,
    instead: "Raise `blockSize`.",
  });
  const edges = [0, ...equalBlocks(rows, blocks).map(([, end]) => end)];
  const zeroDiagonal = model.isGraphical;
  const level = blockSize * Math.sqrt(Math.log(dimension) / rows);
  const { jumpPenalty, levelPenalty } = options;
  const falling = (largest: number): number[] =>
    Array.from({ length: JUMP_PENALTIES }, (_, k) => largest * 1e-4 ** (k / (JUMP_PENALTIES - 1)));
  const tuned = tuneBlockFusedLasso(data, edges, {
    ...PATH_SWEEPS,
    zeroDiagonal,
    jumps: jumpPenalty === undefined ? falling : () => [jumpPenalty],
    levels: levelPenalty === undefined ? [level, level / 10] : [levelPenalty],
    progress: (fraction) => progress(0.8 * fraction),
  });
  const solver = new BlockFusedLasso(data, edges, { zeroDiagonal });
  solver.paths.set(tuned.solver.paths);
  tuned.solver.release();
  const converged = solver.solve(tuned.penalty, {
    ...FINAL_SWEEPS,
    progress: (fraction) => progress(0.8 + 0.2 * fraction),
  });
  return {
    blockSize,
    edges,
    jumps: solver.jumpSizes(),
    coefficients: (block) => solver.coefficients(block),
    noiseVariances: (model.noiseVariances ?? tuned.errors).map((variance) =>
      Math.max(LEAST_VARIANCE, variance),
    ),
    penalty: tuned.penalty,
    converged,
    release: solver.release,
  };
}
