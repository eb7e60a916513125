/** What inference may assume of a cost, beyond the contract that all costs meet. */
export interface CostTraits {
  /** Its gains are χ² where nothing changes, so that they can be turned into p-values. */
  readonly chiSquared?: boolean;
  /** Its gains are in units of a noise that it estimates from neighbouring rows. */
  readonly estimatesNoise?: boolean;
  /** What of each column it compares. */
  readonly compares: readonly ColumnAspect[];
  /** What it takes to be independent noise: columns about their level, or regression errors. */
  readonly residuals?: "level" | "regression";
  /** Outliers do not mislead it, or its noise is skewed by design. */
  readonly toleratesOutliers?: boolean;
}

export type ColumnAspect = "level" | "slope" | "spread" | "memory";

const level: CostTraits = { chiSquared: true, compares: ["level"], residuals: "level" };
const scaled: CostTraits = { ...level, estimatesNoise: true };
const tolerant: CostTraits = { ...level, toleratesOutliers: true };
const glm: CostTraits = { chiSquared: true, compares: [] };
const dynamic: CostTraits = { chiSquared: true, compares: ["level", "spread", "memory"] };

const TRAITS = new Map<string, CostTraits>([
  ["mean", scaled],
  ["l2", scaled],
  ["trend", { ...scaled, compares: ["level", "slope"] }],
  ["variance", { ...level, compares: ["spread"] }],
  ["mean-variance", { ...level, compares: ["level", "spread"] }],
  // Its gains are χ² only under Laplace noise.
  ["l1", { ...tolerant, chiSquared: false }],
  ["biweight", { ...tolerant, estimatesNoise: true }],
  ["rank", tolerant],
  ["poisson", tolerant],
  ["negative-binomial", { ...tolerant, estimatesNoise: true }],
  ["binomial", tolerant],
  ["bernoulli", tolerant],
  ["exponential", tolerant],
  ["gamma", tolerant],
  ["linear", { ...glm, estimatesNoise: true, residuals: "regression" }],
  ["huber", { compares: [], residuals: "regression", toleratesOutliers: true }],
  ["logistic", glm],
  ["poisson-regression", glm],
  ["ar", dynamic],
  ["var", dynamic],
  ["arma", dynamic],
  ["garch", dynamic],
]);

const NORMAL_NOISE = new Set([
  ...["mean", "l2", "trend", "variance", "mean-variance"],
  ...["linear", "lasso", "ar", "var", "arma"],
]);

/** Whether heavy tails break the cost's assumptions. */
export function assumesNormalNoise(id: string): boolean {
  return NORMAL_NOISE.has(id);
}

/** Nothing is assumed of other costs, such as kernels or a user's own: they get no p-value. */
export function costTraits(id: string): CostTraits {
  return TRAITS.get(id) ?? { compares: ["level", "spread"] };
}
