export interface Partitioning {
  /** Where segments may start and end, rising, with both ends of the series. */
  readonly positions: readonly number[];
  readonly cost: (start: number, end: number) => number;
  readonly penalty: number;
  readonly minSize: number;
  /** Never above `cost`, and cheaper. It spares evaluations and leaves the answer as it is. */
  readonly bound?: (start: number, end: number) => number;
  /**
   * Drops for good a start that falls this far behind a change at the present row, as in PELT. That
   * is exact only if no split raises a cost by more.
   */
  readonly slack?: number;
  readonly progress?: (fraction: number) => void;
}

/**
 * Optimal partitioning (Jackson et al.): the positions at which changes minimise the segments' costs
 * plus `penalty` for each. It takes any cost, also one that splitting may raise, and is quadratic
 * in the positions. To search every row of a long series, use `segmentOptimally` of `search`.
 */
export function partition(problem: Partitioning): number[] {
  const { positions, cost, penalty, minSize, bound, slack = Infinity, progress } = problem;
  const totals = new Float64Array(positions.length).fill(Infinity, 1);
  const previous = new Int32Array(positions.length);
  // For each start: the least that its total at the present row can be, and the row from which it is dropped.
  const reached = new Float64Array(positions.length);
  const droppedFrom = new Float64Array(positions.length).fill(Infinity);
  const last = positions.length - 1;
  for (let to = 1; to <= last; to++) {
    const end = positions[to];
    if (to < last && positions[last] - end < minSize) continue;
    const attempt = (from: number): void => {
      const start = positions[from];
      if (end - start < minSize || totals[from] === Infinity || end >= droppedFrom[from]) return;
      const entry = totals[from] + penalty;
      reached[from] = bound ? entry + bound(start, end) : -Infinity;
      if (reached[from] >= totals[to]) return;
      reached[from] = entry + cost(start, end);
      if (reached[from] < totals[to]) [totals[to], previous[to]] = [reached[from], from];
    };
    // The last winner is likely to win again, and so lets the bound rule out the most.
    const favourite = previous[to - 1];
    reached.fill(-Infinity);
    attempt(favourite);
    for (let from = 0; from < to; from++) if (from !== favourite) attempt(from);
    for (let from = 0; from < to; from++) {
      // A beaten start stays until the row that beat it can itself start a segment.
      if (reached[from] > totals[to] + penalty + slack)
        droppedFrom[from] = Math.min(droppedFrom[from], end + minSize);
    }
    progress?.((to / last) ** 2);
  }
  const changes: number[] = [];
  for (let at = previous[last]; at > 0; at = previous[at]) changes.push(positions[at]);
  return changes.reverse();
}
