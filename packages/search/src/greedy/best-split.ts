import { segmentCost, type Problem } from "../problem.js";

/** The best single change in `[start, end)`. */
export interface Split {
  readonly start: number;
  readonly end: number;
  readonly index: number;
  /** By how much it lowers the cost, length terms included. */
  readonly gain: number;
}

const CHUNK = 512;
const before = /* @__PURE__ */ new Float64Array(CHUNK);
const after = /* @__PURE__ */ new Float64Array(CHUNK);

/** Tries every row that leaves two legal segments; undefined where there is none. */
export function bestSplit(problem: Problem, start: number, end: number): Split | undefined {
  const { minSize, lengthTerms } = problem;
  const limit = end - minSize + 1;
  let least = Infinity;
  let index = 0;
  for (let first = start + minSize; first < limit; first += CHUNK) {
    const count = Math.min(CHUNK, limit - first);
    problem.evaluateEnds(start, first, count, before);
    problem.evaluateStarts(first, count, end, after);
    for (let i = 0, split = first; i < count; i++, split++) {
      const total = before[i] + after[i] + lengthTerms[split - start] + lengthTerms[end - split];
      if (total >= least) continue;
      least = total;
      index = split;
    }
  }
  if (index === 0) return undefined;
  return { start, end, index, gain: segmentCost(problem, start, end) - least };
}

/** Moves each change in turn to the best row between its neighbours. The cost never rises. */
export function relocate(problem: Problem, changePoints: readonly number[]): number[] {
  const moved = [...changePoints];
  moved.forEach((index, i) => {
    moved[i] = bestSplit(problem, moved[i - 1] ?? 0, moved[i + 1] ?? problem.rows)?.index ?? index;
  });
  return moved;
}
