// Sums and maxima over all segmentations into a given number of segments, in linear time.
import { logAddExp, prefixSums } from "@breakline/core-stats/internal";
import type { BreakRule } from "@breakline/solvers/internal";

export interface Spacing {
  readonly rows: number;
  readonly minSize: number;
  readonly canBreak: BreakRule;
}

/** Entry (k, row) combines, over the ways to cut the rows before `row` into k + 1 segments, their log densities. */
function forward(
  logDensities: readonly Float64Array[],
  { rows, minSize, canBreak }: Spacing,
  combine: (a: number, b: number) => number,
): Float64Array[] {
  let previous = new Float64Array(rows + 1).fill(-Infinity, 1);
  return logDensities.map((densities) => {
    const sums = prefixSums(densities);
    const current = new Float64Array(rows + 1).fill(-Infinity);
    let open = -Infinity;
    for (let end = minSize; end <= rows; end++) {
      open = combine(open, previous[end - minSize] - sums[end - minSize]);
      if (end === rows || canBreak(end)) current[end] = sums[end] + open;
    }
    return (previous = current);
  });
}

/** ln Σ over segmentations of the density, where segment k takes its rows' log densities from list k. */
export function logTotal(logDensities: readonly Float64Array[], spacing: Spacing): number {
  return forward(logDensities, spacing, logAddExp)[logDensities.length - 1][spacing.rows];
}

/** For each change, the probability that it is at each row. */
export function changeMarginals(
  logDensities: readonly Float64Array[],
  spacing: Spacing,
): Float64Array[] {
  const { rows, canBreak } = spacing;
  const ahead = forward(logDensities, spacing, logAddExp);
  const mirrored = logDensities.map((densities) => densities.toReversed()).reverse();
  const behind = forward(
    mirrored,
    { ...spacing, canBreak: (row) => canBreak(rows - row) },
    logAddExp,
  );
  const last = logDensities.length - 1;
  return ahead
    .slice(0, last)
    .map((before, k) =>
      before
        .slice(0, rows)
        .map((value, row) =>
          Math.exp(value + behind[last - 1 - k][rows - row] - ahead[last][rows]),
        ),
    );
}

/** The change points of the likeliest segmentation. */
export function likeliest(logDensities: readonly Float64Array[], spacing: Spacing): number[] {
  const best = forward(logDensities, spacing, Math.max);
  const changePoints: number[] = [];
  for (let k = logDensities.length - 1, end = spacing.rows; k > 0; k--) {
    const sums = prefixSums(logDensities[k]);
    let start = 0;
    for (let row = 1; row <= end - spacing.minSize; row++) {
      if (best[k - 1][row] - sums[row] > best[k - 1][start] - sums[start]) start = row;
    }
    changePoints.unshift((end = start));
  }
  return changePoints;
}
