import type { BreakRule } from "@breakline/solvers/internal";

export interface Polished {
  /** The places in the order at which each later regime starts. */
  readonly boundaries: readonly number[];
  /** Infinity where the regimes do not fit. */
  readonly loss: number;
}

/** The best way to hand the rows of `order` to the regimes in turn, given each row's loss under each. */
export function polish(
  losses: readonly Float64Array[],
  order: Int32Array,
  minSize: number,
  canBreak: BreakRule,
): Polished {
  const count = order.length;
  let totals = new Float64Array(count + 1).fill(Infinity, 1);
  const starts = losses.map((rowLosses) => {
    const sums = new Float64Array(count + 1);
    for (let place = 0; place < count; place++)
      sums[place + 1] = sums[place] + rowLosses[order[place]];
    const next = new Float64Array(count + 1).fill(Infinity);
    const startAt = new Int32Array(count + 1);
    for (let end = minSize, least = Infinity, best = 0; end <= count; end++) {
      const start = end - minSize;
      if (totals[start] - sums[start] < least && (start === 0 || canBreak(start))) {
        least = totals[start] - sums[start];
        best = start;
      }
      next[end] = least + sums[end];
      startAt[end] = best;
    }
    totals = next;
    return startAt;
  });
  const boundaries = [count];
  for (let regime = losses.length - 1; regime > 0; regime--)
    boundaries.unshift(starts[regime][boundaries[0]]);
  return { boundaries: boundaries.slice(0, -1), loss: totals[count] };
}
