export interface Partitioning {
  /** Where segments may start and end, rising, with both ends of the series. */
  readonly positions: readonly number[];
  readonly cost: (start: number, end: number) => number;
  readonly penalty: number;
  readonly minSize: number;
  /** Never above `cost`, and cheaper. It spares evaluations and leaves the answer as it is. */
  readonly bound?: (start: number, end: number) => number;
  readonly progress?: (fraction: number) => void;
}

/** Optimal partitioning over the given positions, for costs that splitting may raise. */
export function partition(problem: Partitioning): number[] {
  const { positions, cost, penalty, minSize, bound, progress } = problem;
  const totals = new Float64Array(positions.length).fill(Infinity, 1);
  const previous = new Int32Array(positions.length);
  const last = positions.length - 1;
  for (let to = 1; to <= last; to++) {
    const end = positions[to];
    if (to < last && positions[last] - end < minSize) continue;
    const attempt = (from: number): void => {
      const start = positions[from];
      if (end - start < minSize || totals[from] === Infinity) return;
      const entry = totals[from] + penalty;
      if (bound && entry + bound(start, end) >= totals[to]) return;
      const total = entry + cost(start, end);
      if (total < totals[to]) [totals[to], previous[to]] = [total, from];
    };
    // The last winner is likely to win again, and so lets the bound rule out the most.
    const favourite = previous[to - 1];
    attempt(favourite);
    for (let from = 0; from < to; from++) if (from !== favourite) attempt(from);
    progress?.((to / last) ** 2);
  }
  const changes: number[] = [];
  for (let at = previous[last]; at > 0; at = previous[at]) changes.push(positions[at]);
  return changes.reverse();
}

/** Every `step`-th row and the end. A remainder joins the last stretch. */
export function gridOf(rows: number, step: number): number[] {
  const count = Math.max(1, Math.floor(rows / step));
  return [...Array.from({ length: count }, (_, k) => k * step), rows];
}
