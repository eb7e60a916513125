import { segmentBounds, type PreparedCost } from "@breakline/core";

export interface ProblemSettings {
  readonly rows: number;
  readonly cost: PreparedCost;
  /** The cost's default where absent. */
  readonly minSize?: number;
  /** Each segment also pays this times ln(length / rows); 0 where absent. */
  readonly lengthWeight?: number;
  readonly progress?: (fraction: number) => void;
}

/** What every search minimises, apart from the penalty for each change. */
export interface Problem extends Required<ProblemSettings> {
  /** What a segment pays for its length, by length. It never falls as the length grows. */
  readonly lengthTerms: Float64Array;
  readonly evaluateStarts: NonNullable<PreparedCost["evaluateStarts"]>;
  readonly evaluateEnds: NonNullable<PreparedCost["evaluateEnds"]>;
}

/** A search takes a penalty for each change, with or without a cap on their number, or a count. */
export type Goal =
  | { readonly penalty: number; readonly maxChanges?: number; readonly changes?: undefined }
  | { readonly changes: number };

/**
 * The length term is a discount for short segments, for each parameter. With several parameters it
 * would outweigh the penalty and make single rows into segments, so it stops growing here.
 */
const SHORTEST_DISCOUNTED = 8;

/** Shared by all problems without a length term. Memory that is never written costs nothing. */
let zeros = new Float64Array(0);

function tabulateLengthTerms({ rows, cost, lengthWeight }: ProblemSettings): Float64Array {
  if (!lengthWeight) {
    if (zeros.length <= rows) zeros = new Float64Array(rows + 1);
    return zeros.subarray(0, rows + 1);
  }
  const terms = new Float64Array(rows + 1);
  const shortest = cost.parameterCount > 1 ? Math.min(rows, SHORTEST_DISCOUNTED) : 1;
  for (let length = 0; length <= rows; length++) {
    terms[length] = lengthWeight * Math.log(Math.max(length, shortest) / rows);
  }
  return terms;
}

export function createProblem(settings: ProblemSettings): Problem {
  const { rows, cost, lengthWeight = 0, progress = () => {} } = settings;
  return {
    rows,
    cost,
    minSize: settings.minSize ?? cost.defaultMinSize ?? cost.minSize,
    lengthWeight,
    progress,
    lengthTerms: tabulateLengthTerms(settings),
    evaluateStarts:
      cost.evaluateStarts?.bind(cost) ??
      ((firstStart, count, end, out) => {
        for (let i = 0; i < count; i++) out[i] = cost.evaluate(firstStart + i, end);
      }),
    evaluateEnds:
      cost.evaluateEnds?.bind(cost) ??
      ((start, firstEnd, count, out) => {
        for (let i = 0; i < count; i++) out[i] = cost.evaluate(start, firstEnd + i);
      }),
  };
}

/** The same problem, for a step that takes the progress from `from` to `to`. */
export function stepOf(problem: Problem, from: number, to: number): Problem {
  return { ...problem, progress: (fraction) => problem.progress(from + (to - from) * fraction) };
}

/** The cost of `[start, end)`, with its length term. */
export function segmentCost({ cost, lengthTerms }: Problem, start: number, end: number): number {
  return cost.evaluate(start, end) + lengthTerms[end - start];
}

/** By how much a change at `split` lowers the cost of `[start, end)`. */
export function splitGain(problem: Problem, start: number, split: number, end: number): number {
  const parts = segmentCost(problem, start, split) + segmentCost(problem, split, end);
  return segmentCost(problem, start, end) - parts;
}

/** The cost of a whole segmentation, without the penalty. */
export function segmentationCost(problem: Problem, changePoints: readonly number[]): number {
  let total = 0;
  for (const [start, end] of segmentBounds(changePoints, problem.rows)) {
    total += segmentCost(problem, start, end);
  }
  return total;
}
