import { invalidOption } from "@breakline/core";
import type { Problem } from "../problem.js";
import { boundedSweep } from "./bounded-sweep.js";
import { functionalSweep } from "./functional-sweep.js";
import type { Sweep } from "./sweep.js";

/** Totals closer than this share of the penalty are tied. */
export const TIE_SHARE = 1e-11;

/** The same where there may be no penalty, and so only the noise gives a scale. */
export function resolutionFor({ cost }: Problem, penalty: number): number {
  return TIE_SHARE * (penalty || 1e-3 * (cost.penaltyScale ?? 1));
}

/** Whether the search never calls the cost's `evaluate`, and so is free of its row limit. */
export function prunesFunctionally({ cost, lengthWeight }: Problem): boolean {
  return cost.cappedSquares !== undefined && lengthWeight === 0;
}

function requireFinite(total: number): void {
  if (!Number.isFinite(total)) throw invalidOption("cost", total, "finite for every segment");
}

/** Runs a sweep on the fastest engine that the cost allows. All of them give the same answer. */
export function runSweep(problem: Problem, sweep: Sweep): void {
  const { rows, minSize, cost } = problem;
  if (cost.cappedSquares && prunesFunctionally(problem)) {
    functionalSweep(problem, sweep, cost.cappedSquares);
  } else {
    boundedSweep(problem, sweep, (totals, starts) => {
      sweep.totals.set(totals.subarray(minSize, rows + 1), minSize);
      sweep.starts.set(starts);
    });
  }
  requireFinite(sweep.totals[rows]);
}

/** The change points that minimise the cost plus `penalty` for each. */
export function penalisedOptimum(problem: Problem, penalty: number): number[] {
  const { rows, minSize } = problem;
  const resolution = resolutionFor(problem, penalty);
  function traceBack(totals: Float64Array, starts: Int32Array): number[] {
    requireFinite(totals[rows]);
    const changePoints: number[] = [];
    for (let at = starts[rows]; at > 0; at = starts[at]) changePoints.push(at);
    return changePoints.reverse();
  }
  if (!prunesFunctionally(problem))
    return boundedSweep(problem, { penalty, resolution }, traceBack);

  const totals = new Float64Array(rows + 1).fill(Infinity, 1, minSize);
  const starts = new Int32Array(rows + 1);
  runSweep(problem, { entry: totals, totals, starts, penalty, resolution });
  return traceBack(totals, starts);
}
