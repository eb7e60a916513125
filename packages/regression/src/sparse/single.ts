import { breakGrid, segmentTotal } from "@breakline/solvers/internal";
import type { Partition, SparseProblem } from "@breakline/solvers/internal";

const FINAL_WIDTH = 4;

/** A minimum of `value` from 0 to `last`, by keeping the half around the best quartile. It is the minimum where `value` is V-shaped. */
export function quarterSearch(last: number, value: (index: number) => number): number {
  const known = new Map<number, number>();
  function valueAt(index: number): number {
    const found = known.get(index) ?? value(index);
    known.set(index, found);
    return found;
  }
  const lowest = (indices: number[]): number =>
    indices.reduce((best, index) => (valueAt(index) < valueAt(best) ? index : best));
  let [low, high] = [0, last];
  while (high - low > FINAL_WIDTH) {
    const marks = [0, 1, 2, 3, 4].map(
      (quarters) => low + Math.round((quarters * (high - low)) / 4),
    );
    const centre = marks.indexOf(lowest(marks.slice(1, 4)));
    [low, high] = [marks[centre - 1], marks[centre + 1]];
  }
  return lowest(Array.from({ length: high - low + 1 }, (_, i) => low + i));
}

/** The partitions with no change and with one, from a number of fits that grows with the log of the rows. */
export function singleChangePartitions(problem: SparseProblem): Partition[] {
  const { rows, size } = problem.model;
  const [before, after] = [new Float64Array(size), new Float64Array(size)];
  const none = { changePoints: [], total: segmentTotal(problem, 0, rows, before) };
  const splits = breakGrid(problem.minSize - 1, rows - problem.minSize + 1, 1, problem.canBreak);
  if (splits.length === 0) return [none];
  function totalAt(index: number): number {
    problem.progress(0.5);
    return (
      segmentTotal(problem, 0, splits[index], before) +
      segmentTotal(problem, splits[index], rows, after)
    );
  }
  const best = quarterSearch(splits.length - 1, totalAt);
  return [none, { changePoints: [splits[best]], total: totalAt(best) }];
}
