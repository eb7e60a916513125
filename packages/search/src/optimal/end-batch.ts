import type { Problem } from "../problem.js";
import { tieTolerance, type Sweep } from "./sweep.js";

export const BATCH_SIZE = 16;

/** The best start found so far for each of a few neighbouring ends, `[first, limit)`. */
export class EndBatch {
  first = 0;
  limit = 0;
  tolerance = 0;
  readonly best = new Float64Array(BATCH_SIZE);
  readonly winners = new Int32Array(BATCH_SIZE);

  private readonly problem: Problem;
  private readonly sweep: Sweep;
  private readonly costs = new Float64Array(BATCH_SIZE);

  constructor(problem: Problem, sweep: Sweep) {
    this.problem = problem;
    this.sweep = sweep;
  }

  /** Moves on to the ends from `first`, with a start that is open to all of them. */
  open(first: number, start: number): void {
    const { problem, best, winners } = this;
    const count = Math.min(BATCH_SIZE, problem.rows + 1 - first);
    const { lengthTerms } = problem;
    const entry = this.sweep.entry[start];
    this.first = first;
    this.limit = first + count;
    problem.evaluateEnds(start, first, count, best);
    for (let i = 0; i < count; i++) {
      best[i] += entry + lengthTerms[first + i - start];
      winners[i] = start;
    }
    this.tolerance = tieTolerance(this.sweep, best[0]);
  }

  /** Lets a start compete for every end that is far enough from it. */
  offer(start: number): void {
    const { problem, best, winners, costs, tolerance } = this;
    const firstEnd = Math.max(this.first, start + problem.minSize);
    const count = this.limit - firstEnd;
    const entry = this.sweep.entry[start];
    if (count <= 0 || entry === Infinity) return;
    const { lengthTerms } = problem;
    problem.evaluateEnds(start, firstEnd, count, costs);
    for (let i = 0, slot = firstEnd - this.first; i < count; i++, slot++) {
      const total = entry + costs[i] + lengthTerms[firstEnd + i - start];
      if (total > best[slot] + tolerance) continue;
      if (total < best[slot] - tolerance || start < winners[slot]) {
        best[slot] = total;
        winners[slot] = start;
      }
    }
  }

  /** Stores the results, once all earlier starts have competed. Each end is a start for the rest. */
  close(): void {
    const { totals, starts, penalty } = this.sweep;
    for (let end = this.first; end < this.limit; end++) {
      totals[end] = this.best[end - this.first] + penalty;
      starts[end] = this.winners[end - this.first];
      this.offer(end);
    }
  }
}
