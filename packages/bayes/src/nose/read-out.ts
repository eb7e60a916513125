import { quantile, standardDeviation } from "@breakline/core-stats";
import { differences, massAround } from "@breakline/core-stats/internal";
import { countDraws, type JumpDraws } from "../shared/jump-draws.js";
import { flagSteps, keepApart, largestFirst } from "../steps/flags.js";

const TRIMMED_SHARE = 0.0005;
const OUTSTANDING_SDS = 3;

/** The share of the draws in which each cell starts a segment. */
export function changeShares(stretches: readonly JumpDraws[], cellCount: number): Float64Array {
  const tallies = new Float64Array(cellCount);
  for (const { cells } of stretches) for (const cell of cells) tallies[cell]++;
  const draws = countDraws(stretches);
  return tallies.map((tally) => tally / draws).fill(0, 0, 1);
}

/**
 * The thesis's rule: steps of the modal curve beyond three of their own trimmed sds. That is only
 * relative and fires on noise, so with `probabilities` each must also have half a unit of them nearby.
 */
export function outstandingSteps(
  curve: Float64Array,
  distance: number,
  probabilities?: Float64Array,
): number[] {
  const steps = differences(curve);
  const [low, high] = [TRIMMED_SHARE, 1 - TRIMMED_SHARE].map((share) => quantile(steps, share));
  const spread = standardDeviation(steps.filter((step) => step >= low && step <= high));
  const flagged = flagSteps(steps, 0, OUTSTANDING_SDS * spread);
  if (!probabilities) return keepApart(flagged, curve.length, distance);

  const unclaimed = probabilities.slice();
  return keepApart(largestFirst(flagged, steps), curve.length, distance, (cell) => {
    if (massAround(unclaimed, cell, distance) < 0.5) return false;
    // A cell at exactly the least distance may be a change of its own, and keeps its probability.
    unclaimed.fill(0, Math.max(0, cell - distance + 1), cell + distance);
    return true;
  });
}
