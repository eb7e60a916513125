import { requireWithin } from "@breakline/core/internal";
import type { Matrix } from "@breakline/core-linalg";
import { createRandom, mean, median, type Random } from "@breakline/core-stats";
import { ExactSpace, squaredDistance } from "./exact-space.js";
import { FeatureSpace } from "./feature-space.js";
import type { TvHmmMmdOptions } from "./options.js";
import type { KernelSpace } from "./space.js";

const SAMPLED_PAIRS = 2000;
const MOST_EXACT_ROWS = 4000;
const USUAL_FEATURES = 256;
const FEATURE_LIMIT = {
  subject: "tv-hmm-mmd",
  unit: "rows times features",
  limit: 30_000_000,
  instead: "Lower `features`.",
};

/** Counts often tie, which would make the plain median 0. */
function medianDistance(data: Matrix, random: Random): number {
  const distances = Array.from({ length: SAMPLED_PAIRS }, () =>
    Math.sqrt(squaredDistance(data, random.integer(data.rows), random.integer(data.rows))),
  ).filter((distance) => distance > 0);
  return distances.length > 0 ? Math.max(1e-6, median(distances)) : 1;
}

export interface ChosenKernel {
  readonly space: KernelSpace;
  readonly bandwidth: number;
  readonly features?: number;
  /** The variance of one row in the kernel's space, from neighbours so that changes do not count. */
  readonly noise: number;
}

export function chooseKernel(
  data: Matrix,
  options: TvHmmMmdOptions,
  seed: number,
  tick: () => void,
): ChosenKernel {
  const random = createRandom(seed);
  const bandwidth = options.bandwidth ?? medianDistance(data, random);
  const features = options.features ?? (data.rows > MOST_EXACT_ROWS ? USUAL_FEATURES : undefined);
  requireWithin(data.rows * (features ?? 0), FEATURE_LIMIT);
  const space = features
    ? new FeatureSpace(data, bandwidth, features, random, tick)
    : new ExactSpace(data, bandwidth, tick);
  const gaps = new Float64Array(data.rows - 1).map(
    (_, row) => -Math.expm1((-0.5 * squaredDistance(data, row, row + 1)) / bandwidth ** 2),
  );
  return { space, bandwidth, features, noise: mean(gaps) };
}
