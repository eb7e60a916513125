import { segmentBounds } from "@breakline/core";
import { mean } from "@breakline/core-stats";

export const THESIS =
  'Zhong, "Nonparametric Bayesian statistics harnessing the forces of data in change-point detection and survival analysis"';

/** The cells whose step, less `centre`, is beyond `limit`. Step i leads into cell i + 1. */
export function flagSteps(steps: Float64Array, centre: number, limit: number): number[] {
  const flagged: number[] = [];
  steps.forEach((step, i) => {
    if (Math.abs(step - centre) > limit) flagged.push(i + 1);
  });
  return flagged;
}

/** Largest step first, so that a tremor of the mode cannot crowd out the change beside it. */
export function largestFirst(flagged: readonly number[], steps: Float64Array): number[] {
  return flagged.toSorted((a, b) => Math.abs(steps[b - 1]) - Math.abs(steps[a - 1]));
}

/** Goes through the flags in their order, and keeps those that pass and are clear of the kept. */
export function keepApart(
  flagged: readonly number[],
  cellCount: number,
  distance: number,
  passes: (cell: number) => boolean = () => true,
): number[] {
  const isTaken = new Uint8Array(cellCount);
  const kept: number[] = [];
  for (const cell of flagged) {
    if (isTaken[cell] || !passes(cell)) continue;
    kept.push(cell);
    isTaken.fill(1, Math.max(0, cell - distance + 1), cell + distance);
  }
  return kept.sort((a, b) => a - b);
}

export function segmentMeans(curve: Float64Array, changes: readonly number[]): number[] {
  return segmentBounds(changes, curve.length).map(([start, end]) =>
    mean(curve.subarray(start, end)),
  );
}
