import type { Problem } from "../problem.js";
import { BATCH_SIZE, EndBatch } from "./end-batch.js";
import { FAN_OUT, LEAF_SIZE, StartTree } from "./start-tree.js";
import type { Sweep } from "./sweep.js";

const BATCHES_BETWEEN_PRUNINGS = 4;
const BATCHES_BETWEEN_REPORTS = 16;

/**
 * Exact search for any cost that splitting never raises. Ends are taken in batches, and the start
 * that won last sets the totals to beat. A pivot row lies just before the batch, so that a start or
 * a whole block of starts is ruled out for the whole batch by one evaluation, up to the pivot.
 */
class BoundedSearch {
  private readonly problem: Problem;
  private readonly sweep: Sweep;
  private readonly batch: EndBatch;
  private readonly tree: StartTree;
  /** The fewest rows in a piece of a split segment. Tiny pieces fit too well to bound anything. */
  private readonly piece: number;
  private readonly slack: number;
  private readonly costs = new Float64Array(Math.max(LEAF_SIZE, BATCH_SIZE));

  private incumbent = 0;
  private pivot = 0;
  /** A start whose total at the pivot is above this wins no end in the batch. */
  private threshold = 0;
  private latestWinner = 0;
  private condemnedBelow = 0;
  private condemnedFrom = 0;

  constructor(problem: Problem, sweep: Sweep) {
    const { cost, minSize } = problem;
    const comfortable = Math.min(Math.ceil(minSize / 2), cost.defaultMinSize ?? cost.minSize);
    this.problem = problem;
    this.sweep = sweep;
    this.piece = Math.max(cost.minSize, comfortable);
    this.slack = cost.slack ?? 0;
    this.batch = new EndBatch(problem, sweep);
    this.tree = new StartTree(problem, sweep.entry, this.piece);
  }

  run(): void {
    const { rows, minSize, progress } = this.problem;
    for (let first = minSize, round = 0; first <= rows; first += BATCH_SIZE, round++) {
      if (round % BATCHES_BETWEEN_REPORTS === 0) progress(first / rows);
      this.solveBatch(first);
      if (round % BATCHES_BETWEEN_PRUNINGS === 0) this.prune();
    }
  }

  /** Newer starts go first: after a change they win, which tightens the test for older ones. */
  private solveBatch(first: number): void {
    const { batch, tree, piece } = this;
    const { minSize } = this.problem;
    batch.open(first, this.incumbent);
    this.pivot = first - piece;
    const openLimit = Math.min(first, batch.limit - minSize);
    const boundedLimit = Math.max(0, Math.min(openLimit, this.pivot - piece + 1));
    for (let start = openLimit - 1; start >= boundedLimit; start--) batch.offer(start);

    this.setThreshold();
    tree.sealBelow(Math.min(first - minSize, this.pivot - 2 * piece) + 1);
    for (let limit = boundedLimit; limit > tree.sealedEnd; limit -= LEAF_SIZE) {
      this.scan(Math.max(tree.sealedEnd, limit - LEAF_SIZE), limit);
    }
    for (let limit = tree.sealedEnd; limit > tree.firstLive;) {
      const level = tree.topLevel(limit);
      this.visit(level, limit);
      limit -= tree.sizes[level];
    }
    batch.close();
    this.incumbent = this.sweep.starts[batch.limit - 1];
  }

  private setThreshold(): void {
    const { first, limit, best, winners } = this.batch;
    const { costs } = this;
    this.problem.evaluateEnds(this.pivot, first, limit - first, costs);
    let threshold = -Infinity;
    let latestWinner = 0;
    for (let i = 0; i < limit - first; i++) {
      if (best[i] - costs[i] > threshold) threshold = best[i] - costs[i];
      if (winners[i] > latestWinner) latestWinner = winners[i];
    }
    this.threshold = threshold + this.slack;
    this.latestWinner = latestWinner;
  }

  /** Starts from `first` on must beat the best clearly, unless a tie would go to them. */
  private tieMargin(first: number): number {
    return first > this.latestWinner ? -this.batch.tolerance : this.batch.tolerance;
  }

  private scan(first: number, limit: number): void {
    const { batch, costs, incumbent } = this;
    const { entry } = this.sweep;
    const { lengthTerms } = this.problem;
    const threshold = this.threshold + this.tieMargin(first);
    const firstEnd = batch.first;
    this.problem.evaluateStarts(first, limit - first, this.pivot, costs);
    for (let start = limit - 1; start >= first; start--) {
      const total = entry[start] + costs[start - first] + lengthTerms[firstEnd - start];
      if (total < threshold && start !== incumbent) batch.offer(start);
    }
  }

  private visit(level: number, limit: number): void {
    const { tree } = this;
    const size = tree.sizes[level];
    const first = limit - size;
    const holdsIncumbent = first <= this.incumbent && this.incumbent < limit;
    if (!holdsIncumbent && this.isBeaten(level, limit, first)) return;
    if (level === 0) return this.scan(first, limit);
    const oldest = Math.max(first, tree.firstLive);
    for (let child = limit; child > oldest; child -= size / FAN_OUT) this.visit(level - 1, child);
  }

  /** Tries the bound at the pivot, and then the tighter one at each end. */
  private isBeaten(level: number, limit: number, first: number): boolean {
    const { tree, batch, costs } = this;
    const leastLengthTerm = this.problem.lengthTerms[batch.first - limit + 1];
    const extra = leastLengthTerm - this.slack - this.tieMargin(first);
    if (tree.bound(level, limit, this.pivot) + extra >= this.threshold) return true;

    const least = tree.leastAtAnchor(level, limit) + extra;
    const count = batch.limit - batch.first;
    this.problem.evaluateEnds(tree.anchor(limit), batch.first, count, costs);
    for (let i = 0; i < count; i++) if (least + costs[i] < batch.best[i]) return false;
    return true;
  }

  /** PELT's rule. Beaten starts stay until the row that beat them can itself start a segment. */
  private prune(): void {
    const end = this.batch.limit - 1;
    if (end + 1 < this.condemnedFrom) return;
    this.tree.firstLive = this.condemnedBelow;
    const ceiling = this.sweep.entry[end] + this.batch.tolerance + 2 * this.slack;
    this.condemnedBelow = this.tree.firstBelow(ceiling, end);
    this.condemnedFrom = end + this.problem.minSize;
  }
}

export function boundedSweep(problem: Problem, sweep: Sweep): void {
  new BoundedSearch(problem, sweep).run();
}
