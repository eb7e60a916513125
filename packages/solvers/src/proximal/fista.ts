import { dot } from "@breakline/core-linalg/internal";

/** The value moved towards 0 by `threshold`, and no further. */
export function softThreshold(value: number, threshold: number): number {
  if (value > threshold) return value - threshold;
  return value < -threshold ? value + threshold : 0;
}

/** A smooth convex loss plus a penalty that has a proximal map. */
export interface ProximalProblem {
  /** Sets `out` to the gradient of the loss. */
  gradient(point: Float64Array, out: Float64Array): void;
  /** Replaces `point` by the x that minimises ½‖x − point‖² + step × penalty(x). */
  shrink(point: Float64Array, step: number): void;
  /** At most 1 over the largest curvature of the loss. */
  readonly step: number;
}

export interface Convergence {
  readonly converged: boolean;
  readonly iterations: number;
}

/**
 * Minimises from `point`, in place, until a step is at most `tolerance` times the point's length.
 * Beck and Teboulle, "A fast iterative shrinkage-thresholding algorithm for linear inverse
 * problems", restarted as in O'Donoghue and Candès, "Adaptive restart for accelerated gradient schemes".
 */
export function fista(
  problem: ProximalProblem,
  point: Float64Array,
  { tolerance = 1e-6, maxIterations = 5000 } = {},
): Convergence {
  const ahead = point.slice();
  const next = new Float64Array(point.length);
  let pace = 1;
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    problem.gradient(ahead, next);
    for (let i = 0; i < next.length; i++) next[i] = ahead[i] - problem.step * next[i];
    problem.shrink(next, problem.step);

    let uphill = 0;
    let moved = 0;
    for (let i = 0; i < next.length; i++) {
      uphill += (ahead[i] - next[i]) * (next[i] - point[i]);
      moved += (ahead[i] - next[i]) ** 2;
    }
    if (uphill > 0) pace = 1;
    const nextPace = (1 + Math.sqrt(1 + 4 * pace * pace)) / 2;
    const momentum = (pace - 1) / nextPace;
    for (let i = 0; i < next.length; i++) ahead[i] = next[i] + momentum * (next[i] - point[i]);
    point.set(next);
    pace = nextPace;
    if (moved <= tolerance ** 2 * dot(point, point)) return { converged: true, iterations };
  }
  return { converged: false, iterations: maxIterations };
}
