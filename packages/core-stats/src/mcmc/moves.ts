import type { Random } from "../random.js";

/** Weights this far below the largest, in logs, vanish in a sum of doubles. */
const NEGLIGIBLE = -40;

/** The Metropolis-Hastings decision. A ratio that is NaN is refused. */
export function acceptMove(logRatio: number, random: Random): boolean {
  return logRatio >= 0 || (logRatio > NEGLIGIBLE && random.uniform() < Math.exp(logRatio));
}

/**
 * An index in `[start, end)`, drawn in proportion to exp(logWeight). That range of `logWeights` is
 * overwritten with the weights, scaled so that the largest is 1.
 */
export function drawFromLogWeights(
  logWeights: Float64Array,
  random: Random,
  start = 0,
  end = logWeights.length,
): number {
  let largest = -Infinity;
  for (let i = start; i < end; i++) if (logWeights[i] > largest) largest = logWeights[i];
  let total = 0;
  for (let i = start; i < end; i++) {
    const relative = logWeights[i] - largest;
    logWeights[i] = relative > NEGLIGIBLE ? Math.exp(relative) : 0;
    total += logWeights[i];
  }
  let rest = random.uniform() * total;
  let chosen = start;
  for (let i = start; i < end && rest > 0; i++) {
    if (logWeights[i] > 0) chosen = i;
    rest -= logWeights[i];
  }
  return chosen;
}
