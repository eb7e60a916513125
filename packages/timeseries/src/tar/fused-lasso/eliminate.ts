import { eliminateBackward, splitGainOf } from "@breakline/core-stats/internal";
import { segmentTotal, type Partition, type SparseProblem } from "@breakline/solvers/internal";

/**
 * Backward elimination down to nothing: the partition at each count from 0. Candidates come
 * strongest first, and those within `minSize` of a stronger one are left out.
 */
export function eliminationPath(
  problem: SparseProblem,
  candidates: readonly number[],
): Partition[] {
  const { model, minSize, progress } = problem;
  function totalOf(start: number, end: number): number {
    progress(1);
    return segmentTotal(problem, start, end, new Float64Array(model.size));
  }
  const apart: number[] = [];
  for (const place of candidates)
    if (apart.every((other) => Math.abs(other - place) >= minSize)) apart.push(place);
  const edges = [0, ...apart.sort((a, b) => a - b), model.rows];
  const { dropped } = eliminateBackward(edges, splitGainOf(totalOf), () => true);

  const path: Partition[] = [{ changePoints: [], total: totalOf(0, model.rows) }];
  for (const { index, gain } of dropped.reverse()) {
    const { changePoints, total } = path[path.length - 1];
    path.push({
      changePoints: [...changePoints, index].sort((a, b) => a - b),
      total: total - gain,
    });
  }
  return path;
}
