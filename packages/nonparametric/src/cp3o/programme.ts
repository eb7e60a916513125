import { defineKernel, type Layout, type Workspace } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/programme.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

const ENDS_BETWEEN_REPORTS = 16;

export interface Grid {
  /** The rows at which a segment may begin or end, from 0 to the number of rows. */
  readonly bounds: Int32Array;
  /** The fewest steps of the grid in a segment. */
  readonly gap: number;
  readonly mostChanges: number;
}

/** The programme's tables, in the kernel's memory. Rows are named by their places on the grid. */
export interface Board {
  readonly functions: Functions;
  /** By number of changes and then by end: the best total, and the last change behind it. */
  readonly totals: Float64Array;
  readonly starts: Int32Array;
  /** The candidates for the last change before the current end, and their scores. */
  readonly splits: Int32Array;
  readonly scores: Float64Array;
  readonly release: () => void;
}

export interface Scorer {
  readonly board: Board;
  /** Called for each end in rising order, before any block that ends there is scored. */
  advance?(end: number): void;
  /**
   * Sets the first `count` scores to lm/(l + m)² times the divergence across their splits. The
   * tables for the changes before those splits begin at the cell `level`.
   */
  score(level: number, count: number, end: number): void;
  /** Called once `start` is known as the last change for the cell `cell`. */
  settle?(cell: number, start: number): void;
  release?(): void;
}

export interface Segmentation {
  readonly changePoints: readonly number[];
  readonly goodnessOfFit: number;
}

/** A board, and further buffers in the same memory. */
export function openBoard<const Given extends Layout>(
  { bounds, mostChanges }: Grid,
  layout: Given,
): { board: Board; buffers: Workspace<Functions, Given>["buffers"] } {
  const own = {
    totals: [Float64Array, (mostChanges + 1) * bounds.length],
    starts: [Int32Array, (mostChanges + 1) * bounds.length],
    splits: [Int32Array, bounds.length],
    scores: [Float64Array, bounds.length],
  } as const;
  const workspace = kernel.open({ ...own, ...layout });
  const { functions, buffers, release } = workspace as Workspace<Functions, typeof own>;
  functions.bind(buffers.splits.byteOffset, buffers.scores.byteOffset);
  return {
    board: { ...buffers, functions, release },
    buffers: (workspace as Workspace<Functions, Given>).buffers,
  };
}

/** A scorer that takes one split at a time. */
export function oneByOne(
  grid: Grid,
  scoreOf: (start: number, split: number, end: number) => number,
): Scorer {
  const { board } = openBoard(grid, {});
  const { starts, splits, scores } = board;
  return {
    board,
    score(level, count, end) {
      for (let i = 0; i < count; i++)
        scores[i] = scoreOf(starts[level + splits[i]], splits[i], end);
    },
  };
}

/** Fills in one end for each number of changes. Each inherits the candidates of the one before. */
function solveEnd(scorer: Scorer, { bounds, gap, mostChanges }: Grid, end: number): void {
  const { functions, totals, starts, splits } = scorer.board;
  let count = end - 2 * gap + 1;
  // Latest first, so that the yardstick of the pruning leads the list.
  functions.listSplits(end - gap, count);
  for (let changes = 1; changes <= mostChanges && end >= (changes + 1) * gap; changes++) {
    const level = (changes - 1) * bounds.length;
    const cell = changes * bounds.length + end;
    while (splits[count - 1] < changes * gap) count--;
    scorer.score(level, count, end);
    const [earlier, best] = [totals.byteOffset + 8 * level, totals.byteOffset + 8 * cell];
    count = functions.decide(earlier, count, +(changes > 1), best);
    starts[cell] = functions.lastWinner();
    scorer.settle?.(cell, starts[cell]);
  }
}

/**
 * A segmentation for each count from 1 up. Both the recursion, which fixes the change before the
 * last, and the pruning, which drops what the latest legal split beats, are heuristics.
 */
export function runProgramme(
  scorer: Scorer,
  grid: Grid,
  progress: (fraction: number) => void,
): Segmentation[] {
  const { bounds, mostChanges } = grid;
  const { totals, starts, release } = scorer.board;
  const last = bounds.length - 1;
  for (let end = 1; end <= last; end++) {
    if (end % ENDS_BETWEEN_REPORTS === 0) progress((end / last) ** 2);
    scorer.advance?.(end);
    scorer.settle?.(end, 0);
    solveEnd(scorer, grid, end);
  }
  const segmentations = Array.from({ length: mostChanges }, (_, i) => {
    const changePoints: number[] = [];
    for (let changes = i + 1, at = last; changes > 0; changes--) {
      at = starts[changes * bounds.length + at];
      changePoints.unshift(bounds[at]);
    }
    return { changePoints, goodnessOfFit: totals[(i + 1) * bounds.length + last] };
  });
  scorer.release?.();
  release();
  return segmentations;
}

/** The weight of a divergence between blocks of l and m rows. */
export function balance(leftRows: number, rightRows: number): number {
  const rows = leftRows + rightRows;
  return (leftRows * rightRows) / (rows * rows);
}
