import type { Problem } from "../problem.js";

export const LEAF_SIZE = 32;
export const FAN_OUT = 8;
const CHUNK = 256;

/**
 * Lower bounds for aligned blocks of segment starts. A block stores the least total of its starts
 * at an anchor row just beyond it. Splitting never raises a cost, so for any later end, no start in
 * the block totals less than that plus the cost from the anchor to the end.
 */
export class StartTree {
  /** The number of starts in a block of each level. */
  readonly sizes: number[] = [];
  /** Starts below this are in sealed blocks. */
  sealedEnd = 0;
  /** Starts below this can never win again. */
  firstLive = 0;

  private readonly problem: Problem;
  private readonly entry: Float64Array;
  private readonly piece: number;
  private readonly least: Float64Array[] = [];
  private readonly costs = new Float64Array(CHUNK);

  /** `piece` is the fewest rows that the tree ever evaluates. */
  constructor(problem: Problem, entry: Float64Array, piece: number) {
    this.problem = problem;
    this.entry = entry;
    this.piece = piece;
    for (let size = LEAF_SIZE; size <= problem.rows; size *= FAN_OUT) {
      this.sizes.push(size);
      this.least.push(new Float64Array(Math.floor(problem.rows / size) + 1));
    }
  }

  /** A block is named by its level and by `limit`, the first start beyond it. */
  anchor(limit: number): number {
    return limit - 1 + this.piece;
  }

  leastAtAnchor(level: number, limit: number): number {
    return this.least[level][(limit / this.sizes[level]) | 0];
  }

  /** No start in the block has a lower total at `end`, length term and slack aside. */
  bound(level: number, limit: number, end: number): number {
    return this.leastAtAnchor(level, limit) + this.problem.cost.evaluate(this.anchor(limit), end);
  }

  /** The level of the largest sealed block that ends at `limit`. */
  topLevel(limit: number): number {
    let level = 0;
    while (level + 1 < this.sizes.length && limit % this.sizes[level + 1] === 0) level++;
    return level;
  }

  /** Seals every block whose starts all lie below `limit`. */
  sealBelow(limit: number): void {
    while (this.sealedEnd + LEAF_SIZE <= limit) {
      const end = (this.sealedEnd += LEAF_SIZE);
      let least = Infinity;
      let covered = end;
      // Blocks that end together share an anchor, so each takes over from its last child.
      for (let level = 0, top = this.topLevel(end); level <= top; level++) {
        const first = Math.max(this.firstLive, end - this.sizes[level]);
        least = Math.min(least, this.leastTotal(first, covered, this.anchor(end)));
        this.least[level][end / this.sizes[level]] = least;
        covered = first;
      }
    }
  }

  /** The first start that is not known to total more than `ceiling` at `end`. */
  firstBelow(ceiling: number, end: number): number {
    let first = this.firstLive;
    for (let level = this.sizes.length - 1; level >= 0;) {
      const limit = first - (first % this.sizes[level]) + this.sizes[level];
      if (limit <= this.sealedEnd && this.bound(level, limit, end) > ceiling) first = limit;
      else level--;
    }
    return first;
  }

  private leastTotal(firstStart: number, limit: number, end: number): number {
    const { entry, costs } = this;
    let least = Infinity;
    for (let first = firstStart; first < limit; first += CHUNK) {
      const count = Math.min(CHUNK, limit - first);
      this.problem.evaluateStarts(first, count, end, costs);
      for (let i = 0; i < count; i++) {
        const total = entry[first + i] + costs[i];
        if (total < least) least = total;
      }
    }
    return least;
  }
}
