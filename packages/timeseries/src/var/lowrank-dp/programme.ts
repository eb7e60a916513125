import { rescale } from "@breakline/core-stats/internal";
import { createProblem, segmentOptimally } from "@breakline/search/internal";
import { partition, rangeResiduals } from "@breakline/solvers/internal";
import type { VarProblem } from "../shared/problem.js";
import type { Segments } from "../shared/segments.js";

/** Leaves room for rounding in the running sums. */
const BOUND_SHARE = 1 - 1e-6;

/** No penalised fit leaves fewer squares than least squares does. */
export function leastSquaresBound({
  data,
  weights,
}: VarProblem): (start: number, end: number) => number {
  const responses = data.responses.map((column, i) =>
    rescale(column, 0, 1 / Math.sqrt(weights[i])),
  );
  const { evaluate } = rangeResiduals({ covariates: data.covariates, responses });
  return (start, end) =>
    end - start <= data.covariates.length ? 0 : BOUND_SHARE * evaluate(start, end);
}

/** The changes among `positions` with the least objective; with a `slack` for pruning, only nearly. */
export function bestPartition(
  segments: Segments,
  positions: readonly number[],
  slack?: number,
): number[] {
  const { penalty, minSize, context } = segments.problem;
  const cost = (start: number, end: number): number => segments.cost(start, end);
  const bound = leastSquaresBound(segments.problem);
  return partition({
    positions,
    cost,
    penalty,
    minSize,
    bound,
    slack,
    progress: context.within(0, 0.9).progress,
  });
}

/** The fewest steps of an even grid that make a segment. */
const leastSteps = ({ minSize }: VarProblem, positions: readonly number[]): number =>
  Math.ceil(minSize / positions[1]);

export function mostChangesOn(problem: VarProblem, positions: readonly number[]): number {
  return Math.max(0, Math.floor((positions.length - 1) / leastSteps(problem, positions)) - 1);
}

/** The best segmentation on an even grid with a given number of changes. */
export function bestWithCount(
  segments: Segments,
  positions: readonly number[],
  changes: number,
): number[] {
  if (changes === 0) return [];
  const cost = {
    minSize: leastSteps(segments.problem, positions),
    parameterCount: 1,
    splittingNeverRaises: false,
    evaluate: (from: number, to: number): number => segments.cost(positions[from], positions[to]),
  };
  const { changePoints } = segmentOptimally(createProblem({ rows: positions.length - 1, cost }), {
    changes,
  });
  return changePoints.map((at) => positions[at]);
}

/** The dissertation's Algorithm 4: grow a range until some split of it pays, and start again from that split. */
export function scanSequentially(segments: Segments, positions: readonly number[]): number[] {
  const { data, penalty, minSize, context } = segments.problem;
  const changePoints: number[] = [];
  for (let from = 0, to = 1; to < positions.length; to++) {
    const [start, end] = [positions[from], positions[to]];
    context.progress((0.9 * end) / data.rows);
    let best = { at: from, gain: penalty };
    for (let at = from + 1; at < to; at++) {
      if (Math.min(positions[at] - start, end - positions[at]) < minSize) continue;
      const gain = segments.gain(start, positions[at], end);
      if (gain > best.gain) best = { at, gain };
    }
    if (best.at === from) continue;
    changePoints.push(positions[best.at]);
    from = to = best.at;
  }
  return changePoints;
}
