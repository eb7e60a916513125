import type { Matrix } from "@breakline/core-linalg";
import { defineKernel, zeros } from "@breakline/core-linalg/internal";
import type { Moments } from "@breakline/solvers";
import { fista } from "@breakline/solvers/internal";
import { binary, type Functions } from "../../../generated/singular.js";
import { copyOf } from "../sparse/model.js";
import type { SegmentFit } from "../problem.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

/** The curvature is found from below. */
const STEP_MARGIN = 1.05;
const MOST_ITERATIONS = 2000;
const MOST_PROJECTIONS = 50;
const REFITS = 4;

export type Parts = NonNullable<SegmentFit["parts"]>;
export type LowRank = Pick<Parts, "lowRank" | "rank">;

/** What is added to half the residual sum of squares of L + S. */
export interface Penalties {
  /** On each |S| entry. */
  sparse(moments: Pick<Moments, "rows" | "gram">): Float64Array;
  /** On the nuclear norm of L, given the largest eigenvalue of the Gram matrix. */
  nuclear(moments: Pick<Moments, "rows" | "gram">, curvature: number): number;
  /** The largest |L| entry allowed. */
  readonly bound: number;
}

export function sumOfParts({ lowRank, sparse }: Omit<Parts, "rank">): Matrix {
  const total = zeros(sparse.rows, sparse.columns);
  for (let cell = 0; cell < total.data.length; cell++)
    total.data[cell] = lowRank.data[cell] + sparse.data[cell];
  return total;
}

export interface Solution {
  readonly parts: Parts;
  readonly converged: boolean;
  /** L + S, refitted where that was asked for, and the gradient of half the squares there. */
  readonly transition: Matrix;
  readonly slopes: Float64Array;
}

export interface SolveSettings {
  readonly tolerance: number;
  readonly warm?: Partial<Parts>;
  /** Refit the singular values of L and the nonzeros of S by least squares, for `transition`. */
  readonly refit?: boolean;
}

/**
 * Minimises over L and S together, by accelerated proximal gradient on L with S minimised out. That
 * allows twice the step of a method that moves both, and where L is 0 it ends after one lasso.
 */
export function solveParts(
  moments: Omit<Moments, "squares">,
  penalties: Penalties,
  { tolerance, warm, refit }: SolveSettings,
): Solution {
  const { rows, columns } = moments.cross;
  const cells = rows * columns;
  const layout = {
    gram: [Float64Array, columns * columns],
    cross: [Float64Array, cells],
    weights: [Float64Array, cells],
    values: [Float64Array, cells],
    sparse: [Float64Array, cells],
    slopes: [Float64Array, cells],
    excess: [Float64Array, cells],
    scratch: [Float64Array, (3 * rows + 2) * columns],
  } as const;
  return kernel.run(
    layout,
    (functions, { gram, cross, weights, values, sparse, slopes, excess, scratch }) => {
      gram.set(moments.gram.data);
      cross.set(moments.cross.data);
      weights.set(penalties.sparse(moments));
      if (warm?.sparse) sparse.set(warm.sparse.data);
      functions.prepare(rows, columns, values.byteOffset, scratch.byteOffset);
      const curvature = functions.curvature(gram.byteOffset);
      const nuclear = penalties.nuclear(moments, curvature);
      let rank = 0;

      function fitSparse(lowRank: Float64Array): boolean {
        values.set(lowRank);
        return (
          functions.fitSparse(
            sparse.byteOffset,
            slopes.byteOffset,
            gram.byteOffset,
            cross.byteOffset,
            weights.byteOffset,
            tolerance / 10,
          ) === 1
        );
      }
      function gradient(lowRank: Float64Array, out: Float64Array): void {
        fitSparse(lowRank);
        out.set(slopes);
      }
      // Clipping once after thresholding would destroy the low rank. Dykstra's alternation moves what
      // the bound cuts off into `excess`, which also is a good start for the next call.
      function shrink(lowRank: Float64Array, step: number): void {
        for (
          let round = 0, moved = Infinity;
          round < MOST_PROJECTIONS && moved > tolerance ** 2;
          round++
        ) {
          values.set(lowRank);
          rank = functions.shrink(excess.byteOffset, step * nuclear, tolerance);
          moved = functions.clip(excess.byteOffset, penalties.bound);
        }
        lowRank.set(values);
      }

      const lowRank = warm?.lowRank ? copyOf(warm.lowRank) : zeros(rows, columns);
      const step = 1 / (STEP_MARGIN * (curvature || 1));
      const outer = fista({ gradient, shrink, step }, lowRank.data, {
        tolerance,
        maxIterations: MOST_ITERATIONS,
      });
      const converged = fitSparse(lowRank.data) && outer.converged;
      const parts = { lowRank, rank, sparse: { rows, columns, data: sparse.slice() } };
      const transition = copyOf(lowRank);
      if (refit) {
        for (let cell = 0; cell < cells; cell++) weights[cell] = sparse[cell] === 0 ? Infinity : 0;
        fitSparse(transition.data);
        for (let round = 0; rank > 0 && round < REFITS; round++) {
          values.set(transition.data);
          functions.refitValues(rank, slopes.byteOffset, gram.byteOffset);
          transition.data.set(values);
          fitSparse(transition.data);
        }
      }
      for (let cell = 0; cell < cells; cell++) transition.data[cell] += sparse[cell];
      return { parts, converged, transition, slopes: slopes.slice() };
    },
  );
}

/** Minimises over L alone, where `cross` holds what the sparse parts leave. */
export function solveLowRank(
  moments: Omit<Moments, "squares">,
  penalties: Penalties,
  tolerance: number,
  lowRank?: Matrix,
): LowRank {
  const sparse = (): Float64Array => new Float64Array(moments.cross.data.length).fill(Infinity);
  return solveParts(moments, { ...penalties, sparse }, { tolerance, warm: { lowRank } }).parts;
}
