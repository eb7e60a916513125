import { segmentBounds } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import { cheapest, segmentTotal } from "@breakline/solvers/internal";
import type { Partition, SparseProblem } from "@breakline/solvers/internal";

/**
 * Backward elimination down to nothing: the partition at each count from 0. Candidates come
 * strongest first, and those within `minSize` of a stronger one are left out.
 */
export function eliminationPath(
  problem: SparseProblem,
  candidates: readonly number[],
): Partition[] {
  const { model, minSize, progress } = problem;
  const known = new Map<number, number>();
  function totalOf([start, end]: readonly [number, number]): number {
    const key = start * (model.rows + 1) + end;
    const total = known.get(key) ?? segmentTotal(problem, start, end, new Float64Array(model.size));
    known.set(key, total);
    return total;
  }
  const scored = (changePoints: readonly number[]): Partition => ({
    changePoints,
    total: sum(segmentBounds(changePoints, model.rows).map(totalOf)),
  });

  const apart: number[] = [];
  for (const place of candidates)
    if (apart.every((other) => Math.abs(other - place) >= minSize)) apart.push(place);
  const path = [scored(apart.sort((a, b) => a - b))];
  while (path[0].changePoints.length > 0) {
    progress(1);
    const { changePoints } = path[0];
    path.unshift(cheapest(changePoints.map((_, k) => scored(changePoints.toSpliced(k, 1)))));
  }
  return path;
}
