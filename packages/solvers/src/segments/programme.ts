import { segmentTotal, type Partition, type SparseProblem } from "./model.js";

/**
 * The best partition for each number of changes from 0 to at most `mostChanges`, with changes at
 * `candidates` only. Splitting may raise a lasso's loss, so nothing is pruned. Each start is one
 * sweep of warm fits, and no table of costs is kept.
 */
export function partitionsByCount(
  problem: SparseProblem,
  candidates: readonly number[],
  mostChanges: number,
): Partition[] {
  const { model, minSize, progress } = problem;
  const inner = candidates.filter((row) => row >= minSize && row <= model.rows - minSize);
  const positions = [0, ...inner, model.rows];
  const last = positions.length - 1;
  const layers = 2 + Math.min(mostChanges, inner.length, Math.floor(model.rows / minSize) - 1);
  // Entry (position, k) is for the rows before that position, in k segments.
  const totals = new Float64Array(positions.length * layers).fill(Infinity, 1);
  const previous = new Int32Array(totals.length);
  const firstFit = new Float64Array(model.size);
  const coefficients = new Float64Array(model.size);

  for (let from = 0; from < last; from++) {
    progress(1 - (1 - from / last) ** 2);
    const reached = totals.subarray(from * layers, (from + 1) * layers - 1);
    const fewest = reached.findIndex((total) => total < Infinity);
    if (fewest < 0) continue;
    const most = reached.findLastIndex((total) => total < Infinity);
    let isFirst = true;
    coefficients.set(firstFit);
    for (let to = fewest === layers - 2 ? last : from + 1; to <= last; to++) {
      if (positions[to] - positions[from] < minSize) continue;
      const cost = segmentTotal(problem, positions[from], positions[to], coefficients);
      if (isFirst) firstFit.set(coefficients);
      isFirst = false;
      for (let k = fewest; k <= most; k++) {
        const cell = to * layers + k + 1;
        if (reached[k] + cost >= totals[cell]) continue;
        totals[cell] = reached[k] + cost;
        previous[cell] = from;
      }
    }
  }

  const partitions: Partition[] = [];
  for (
    let segments = 1;
    segments < layers && totals[last * layers + segments] < Infinity;
    segments++
  ) {
    const changePoints: number[] = [];
    for (let k = segments, at = last; k > 1; k--) {
      at = previous[at * layers + k];
      changePoints.unshift(positions[at]);
    }
    partitions.push({ changePoints, total: totals[last * layers + segments] });
  }
  return partitions;
}

/** Ties go to the earlier one. */
export function cheapest(partitions: readonly Partition[]): Partition {
  return partitions.reduce((best, partition) => (partition.total < best.total ? partition : best));
}
