import { segmentBounds } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import { breakGrid, segmentTotal, type Partition, type SparseProblem } from "./model.js";
import { cheapest, partitionsByCount } from "./programme.js";

interface Piece {
  readonly start: number;
  readonly end: number;
  readonly coefficients: Float64Array;
  readonly total: number;
}

const MOST_ALTERNATIONS = 5;
const MOST_PASSES = 3;
const NEARBY_ROWS = 3;
/** Smaller gains are the solver's error. */
const LEAST_GAIN = 1e-7;

function fitPiece(problem: SparseProblem, start: number, end: number, warm?: Piece): Piece {
  const coefficients = warm?.coefficients.slice() ?? new Float64Array(problem.model.size);
  return { start, end, coefficients, total: segmentTotal(problem, start, end, coefficients) };
}

/** The best row for the change if neither side's coefficients moved. */
function frozenOptimum(
  { model, minSize, canBreak }: SparseProblem,
  left: Piece,
  right: Piece,
): number {
  const [first, last] = [left.start + minSize, right.end - minSize];
  const before = model.rowLosses(left.coefficients, first, last);
  const after = model.rowLosses(right.coefficients, first, last);
  let [best, least] = [right.start, Infinity];
  for (
    let row = first, loss = 0;
    row <= last;
    loss += before[row - first] - after[row - first], row++
  ) {
    if (loss < least && canBreak(row)) [best, least] = [row, loss];
  }
  return best;
}

/** Moves the change between two pieces, wherever that lowers their total. */
function relocate(problem: SparseProblem, pair: readonly Piece[]): Piece[] {
  let [left, right] = pair;
  function tryAt(row: number): boolean {
    const fits = Math.min(row - left.start, right.end - row) >= problem.minSize;
    if (row === right.start || !fits || !problem.canBreak(row)) return false;
    const moved = [
      fitPiece(problem, left.start, row, left),
      fitPiece(problem, row, right.end, right),
    ];
    if (moved[0].total + moved[1].total > left.total + right.total - LEAST_GAIN) return false;
    [left, right] = moved;
    return true;
  }
  let alternations = 0;
  while (alternations < MOST_ALTERNATIONS && tryAt(frozenOptimum(problem, left, right)))
    alternations++;
  const centre = right.start;
  for (let row = centre - NEARBY_ROWS; row <= centre + NEARBY_ROWS; row++) tryAt(row);
  return [left, right];
}

/** Takes changes from a grid to single rows. The total never rises, and the count is kept. */
export function refinePartition(problem: SparseProblem, { changePoints }: Partition): Partition {
  const pieces = segmentBounds(changePoints, problem.model.rows).map(([start, end]) =>
    fitPiece(problem, start, end),
  );
  for (let pass = 0, hasMoved = true; pass < MOST_PASSES && hasMoved; pass++) {
    hasMoved = false;
    for (let i = 0; i + 1 < pieces.length; i++) {
      const moved = relocate(problem, pieces.slice(i, i + 2));
      hasMoved ||= moved[0] !== pieces[i];
      pieces.splice(i, 2, ...moved);
      problem.progress(1);
    }
  }
  return {
    changePoints: pieces.slice(1).map(({ start }) => start),
    total: sum(pieces.map(({ total }) => total)),
  };
}

/** The best partition for each count, on a grid of `cells` cells. */
export function gridPartitions(
  problem: SparseProblem,
  cells: number,
  mostChanges: number,
): Partition[] {
  const { rows } = problem.model;
  return partitionsByCount(
    problem,
    breakGrid(0, rows, Math.max(1, rows / cells), problem.canBreak),
    mostChanges,
  );
}

/**
 * Refines the grid's best count and its neighbours, since a change between grid points looks weaker
 * than it is, or like two. Changes that then no longer pay are dropped.
 */
export function refineAroundBest(
  problem: SparseProblem,
  partitions: readonly Partition[],
): Partition[] {
  const count = cheapest(partitions).changePoints.length;
  const refined = partitions.map((partition, k) =>
    Math.abs(k - count) <= 1 ? refinePartition(problem, partition) : partition,
  );
  const { changePoints } = cheapest(refined);
  const thinned = cheapest(
    partitionsByCount({ ...problem, progress: () => {} }, changePoints, Infinity),
  );
  if (thinned.changePoints.length < changePoints.length)
    refined[thinned.changePoints.length] = refinePartition(problem, thinned);
  return refined;
}
