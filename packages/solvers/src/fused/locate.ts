// The steps from the jumps of a block fused lasso to single rows.
import type { Matrix } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { sortOrder, sum } from "@breakline/core-stats/internal";
import { residualsOf, type RegressionData } from "../data.js";

/**
 * The best split of values into a low and a high group (exact 2-means): the indices of the high
 * group, and the share of the spread that lies between the groups. Equal values have no high group.
 */
export function highGroup(values: ArrayLike<number>): { indices: number[]; share: number } {
  const order = sortOrder(values);
  const count = order.length;
  const centre = sum(values) / count;
  let below = 0;
  let spread = 0;
  let between = 0;
  let cut = count;
  for (let size = 1; size <= count; size++) {
    const deviation = values[order[size - 1]] - centre;
    below += deviation;
    spread += deviation ** 2;
    if (size === count || values[order[size]] === values[order[size - 1]]) continue;
    const separation = (below ** 2 * count) / (size * (count - size));
    if (separation > between) [between, cut] = [separation, size];
  }
  return { indices: Array.from(order.subarray(cut).sort()), share: between && between / spread };
}

/** Joins rising positions at most `reach` apart, then cuts clusters wider than `widest` at their largest gap. */
export function clusterPositions(
  positions: readonly number[],
  reach: number,
  widest: number,
): number[][] {
  const clusters: number[][] = [];
  const pending = positions.length > 0 ? [[...positions]] : [];
  for (let cluster = pending.pop(); cluster; cluster = pending.pop()) {
    let cut = 1;
    for (let i = 2; i < cluster.length; i++) {
      if (cluster[i] - cluster[i - 1] > cluster[cut] - cluster[cut - 1]) cut = i;
    }
    const isTooWide = cluster[cluster.length - 1] - cluster[0] > widest;
    if (isTooWide || cluster[cut] - cluster[cut - 1] > reach)
      pending.push(cluster.slice(cut), cluster.slice(0, cut));
    else clusters.push(cluster);
  }
  return clusters;
}

export interface Handover {
  /** The best first row for the later coefficients. */
  readonly index: number;
  /** For each row from `first` to `last`: the loss of a change there, less that of one at `first`. */
  readonly profile: Float64Array;
}

/** The row from `first` to `last`, both included, at which `after` best takes over from `before`. */
export function bestHandover(
  data: RegressionData,
  [before, after]: readonly [Matrix, Matrix],
  [first, last]: readonly [number, number],
  responseWeights?: ArrayLike<number>,
): Handover {
  const profile = new Float64Array(last - first + 1);
  data.responses.forEach((_, i) => {
    const earlier = residualsOf(data, i, rowOf(before, i), first, last);
    const later = residualsOf(data, i, rowOf(after, i), first, last);
    const weight = responseWeights?.[i] ?? 1;
    for (let k = 0; k < earlier.length; k++)
      profile[k + 1] += weight * (earlier[k] ** 2 - later[k] ** 2);
  });
  let best = 0;
  for (let k = 1; k < profile.length; k++) {
    profile[k] += profile[k - 1];
    if (profile[k] < profile[best]) best = k;
  }
  return { index: first + best, profile };
}
