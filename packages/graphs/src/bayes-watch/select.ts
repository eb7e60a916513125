import type { Context } from "@breakline/core";
import { changesByMass, massAround, type ChainPlan } from "@breakline/core-stats/internal";
import { shuffleChain } from "./chain.js";
import type { WatchModel } from "./model.js";

/** The batches on each side of a peak that may share its probability. */
export const reachOf = (batches: number): number => Math.max(1, Math.floor(batches / 20));

function blankAround(probabilities: Float64Array, changes: readonly number[]): Float64Array {
  const reach = reachOf(probabilities.length);
  const rest = probabilities.slice();
  for (const change of changes) rest.fill(0, Math.max(0, change - reach), change + reach + 1);
  return rest;
}

/** The batches that are sure alone, and the peaks that pass the cutoff with their neighbours. */
export function selectChanges(probabilities: Float64Array, cutoff: number): number[] {
  const sure = [...probabilities.keys()].filter(
    (batch) => probabilities[batch] > Math.max(0.5, cutoff),
  );
  const shared = changesByMass(
    blankAround(probabilities, sure),
    reachOf(probabilities.length),
    cutoff,
  );
  return [...sure, ...shared].sort((a, b) => a - b);
}

/** The cutoff that a false change passes in `alpha` of the tables shuffled within their regimes. */
export function calibrateCutoff(
  model: WatchModel,
  changes: readonly number[],
  alpha: number,
  plan: ChainPlan,
  context: Context,
): number {
  const sweeps = Math.max(20, Math.round(plan.sweeps / 8));
  const input = { model, changes, sweeps, burnIn: Math.floor(sweeps / 3) };
  const highest = context
    .map(shuffleChain, input, Math.max(19, Math.ceil(1 / alpha) - 1))
    .map((probabilities) => {
      const rest = blankAround(probabilities, changes);
      return Math.max(...rest.map((_, batch) => massAround(rest, batch, reachOf(rest.length))));
    });
  const allowed = Math.max(1, Math.floor(alpha * (highest.length + 1)));
  return Math.min(0.999, highest.sort((a, b) => b - a)[allowed - 1]);
}
