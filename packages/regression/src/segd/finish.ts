import { segmentBounds } from "@breakline/core";
import { splitGain, type Problem } from "@breakline/search/internal";
import { breakGrid, type BreakRule } from "@breakline/solvers/internal";
import type { ExactFitter } from "./model.js";
import { RefreshTracker, StepBuffers } from "./refresh.js";

/** Grid points this close to the best have the rows around them searched. */
const GRID_MARGIN = 10;
/** Rows this close to the best by the running fits are judged by exact ones. */
const ROW_MARGIN = 1.5;
const MOST_FINALISTS = 6;
const MOST_GRID_POINTS = 6;
const MOST_ROUNDS = 10;
/** The most neighbouring changes that are dropped together. */
const MOST_SKIPPED = 8;

export interface FinishSettings {
  /** Its cost is the exact one. */
  readonly problem: Problem;
  readonly fitter: ExactFitter;
  readonly penalty: number;
  readonly step: number;
  readonly canBreak: BreakRule;
}

interface Scored {
  readonly row: number;
  readonly total: number;
}

/** Moves, drops and adds changes. Running fits propose, and exact costs decide, so the objective never rises. */
export class Finisher {
  private readonly settings: FinishSettings;
  private readonly buffers: StepBuffers;
  private readonly splits = new Map<string, number | undefined>();

  constructor(settings: FinishSettings) {
    this.settings = settings;
    this.buffers = new StepBuffers(settings.fitter.model.origin.length);
  }

  finish(found: readonly number[]): number[] {
    let changePoints = [...found];
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const next = this.add(this.select(this.relocate(changePoints)));
      if (next.join() === changePoints.join()) break;
      changePoints = next;
    }
    return changePoints;
  }

  private relocate(changePoints: readonly number[]): number[] {
    const { problem } = this.settings;
    const moved = [...changePoints];
    moved.forEach((index, i) => {
      const [start, end] = [moved[i - 1] ?? 0, moved[i + 1] ?? problem.rows];
      const row = this.bestSplit(start, end) ?? index;
      if (splitGain(problem, start, row, end) > splitGain(problem, start, index, end))
        moved[i] = row;
    });
    return moved;
  }

  /** The best subset, by dynamic programming. */
  private select(changePoints: readonly number[]): number[] {
    const { problem, penalty } = this.settings;
    const positions = [0, ...changePoints, problem.rows];
    const best = [{ total: 0, kept: [] as number[] }];
    for (let to = 1; to < positions.length; to++) {
      let [least, winner] = [Infinity, 0];
      for (let from = Math.max(0, to - 1 - MOST_SKIPPED); from < to; from++) {
        const total = best[from].total + this.total(positions[from], positions[to]);
        if (total < least) [least, winner] = [total, from];
      }
      best.push({ total: least + penalty, kept: [...best[winner].kept, positions[winner]] });
    }
    return best[positions.length - 1].kept.slice(1);
  }

  private add(changePoints: readonly number[]): number[] {
    const { problem, penalty } = this.settings;
    return segmentBounds(changePoints, problem.rows).flatMap(([start, end]) => {
      const row = this.bestSplit(start, end, penalty);
      const pays = row !== undefined && splitGain(problem, start, row, end) > penalty;
      return [...(start > 0 ? [start] : []), ...(pays ? [row] : [])];
    });
  }

  private total(start: number, end: number): number {
    const { cost, lengthTerms } = this.settings.problem;
    return cost.evaluate(start, end) + lengthTerms[end - start];
  }

  /** From the grid, to the rows around its best points, to exact fits. It gives up where `needed` is out of reach. */
  private bestSplit(start: number, end: number, needed = -Infinity): number | undefined {
    const key = `${start} ${end} ${needed}`;
    if (this.splits.has(key)) return this.splits.get(key);
    const { problem, step, canBreak } = this.settings;
    problem.progress(1);
    const [first, last] = [start + problem.minSize, end - problem.minSize];
    const grid = breakGrid(first - step, last + 1, step, (row) => row >= first && canBreak(row));
    const promising = this.leaders(start, end, grid, GRID_MARGIN, MOST_GRID_POINTS).filter(
      ({ total }) => this.total(start, end) - total + GRID_MARGIN > needed,
    );
    const nearby = promising.flatMap(({ row }) =>
      breakGrid(Math.max(first - 1, row - step), Math.min(last + 1, row + step), 1, canBreak),
    );
    const rows = [...new Set(nearby)].sort((a, b) => a - b);
    const finalists = this.leaders(start, end, rows, ROW_MARGIN, MOST_FINALISTS)
      .map(({ row }) => ({ row, total: this.total(start, row) + this.total(row, end) }))
      .sort((a, b) => a.total - b.total);
    this.splits.set(key, finalists.at(0)?.row);
    return finalists.at(0)?.row;
  }

  /** The best few of the rising `rows` as the split of `[start, end)`, by one running fit from each side. */
  private leaders(
    start: number,
    end: number,
    rows: readonly number[],
    margin: number,
    most: number,
  ): Scored[] {
    const { fitter, problem } = this.settings;
    const forward = new RefreshTracker(fitter, this.buffers, 0);
    const backward = new RefreshTracker(fitter, this.buffers, 0);
    const before = rows.map((row) => forward.growTo(start, row) + problem.lengthTerms[row - start]);
    const after = rows
      .toReversed()
      .map((row) => backward.growTo(row, end) + problem.lengthTerms[end - row]);
    const scored = rows.map((row, i) => ({ row, total: before[i] + after[rows.length - 1 - i] }));
    scored.sort((a, b) => a.total - b.total);
    return scored.slice(0, most).filter(({ total }) => total <= scored[0].total + margin);
  }
}
