import { fusedKernel } from "./kernel.js";

export interface FusedPenalty {
  /** The weight of |level − previous level|. */
  readonly jump: number;
  /** The weight of |level|; 0 where absent. */
  readonly level?: number;
}

export interface FusedLassoSettings extends FusedPenalty {
  /** Positive; 1 where absent. */
  readonly weights?: ArrayLike<number>;
  /** Whether the first level also pays for its jump from 0. */
  readonly anchored?: boolean;
}

/** The levels that minimise ½ Σ weight·(value − level)² plus the penalties: exact, in linear time. */
export function fusedLasso(values: ArrayLike<number>, settings: FusedLassoSettings): Float64Array {
  const { jump, level = 0, anchored = false } = settings;
  const count = values.length;
  const layout = {
    weights: [Float64Array, count],
    linear: [Float64Array, count],
    scratch: [Float64Array, 5 * count + 4],
    out: [Float64Array, count],
  } as const;
  return fusedKernel.run(layout, ({ fuse }, { weights, linear, scratch, out }) => {
    for (let k = 0; k < count; k++) {
      weights[k] = settings.weights?.[k] ?? 1;
      linear[k] = weights[k] * values[k];
    }
    fuse(
      weights.byteOffset,
      linear.byteOffset,
      count,
      jump,
      level,
      +anchored,
      scratch.byteOffset,
      out.byteOffset,
    );
    return out.slice();
  });
}
