import { breakGrid, segmentTotal } from "@breakline/solvers/internal";
import type { Partition, SparseProblem } from "@breakline/solvers/internal";

/** The totals of a segment's parts, by the row at which it is split. */
type PartTotals = ReadonlyMap<number, number>;

interface Leaf {
  readonly start: number;
  readonly end: number;
  readonly before: PartTotals;
  readonly after: PartTotals;
  readonly split: number;
  /** −Infinity where there is no room to split. */
  readonly gain: number;
}

const ROWS_BETWEEN_REPORTS = 256;

function sweep(
  problem: SparseProblem,
  rows: readonly number[],
  boundsAt: (row: number) => [number, number],
): PartTotals {
  const coefficients = new Float64Array(problem.model.size);
  return new Map(
    rows.map((row, i) => {
      if (i % ROWS_BETWEEN_REPORTS === 0) problem.progress(i / rows.length);
      return [row, segmentTotal(problem, ...boundsAt(row), coefficients)];
    }),
  );
}

/** A child shares one end with its parent, and inherits the sweep from that end. */
function openLeaf(
  problem: SparseProblem,
  start: number,
  end: number,
  inherited: Partial<Pick<Leaf, "before" | "after">>,
): Leaf {
  const { minSize, canBreak, model } = problem;
  const rows = breakGrid(start + minSize - 1, end - minSize + 1, 1, canBreak);
  const before = inherited.before ?? sweep(problem, rows, (row) => [start, row]);
  const after = inherited.after ?? sweep(problem, rows.toReversed(), (row) => [row, end]);
  const whole = segmentTotal(problem, start, end, new Float64Array(model.size));
  let [split, gain] = [start, -Infinity];
  for (const row of rows) {
    const saved = whole - (before.get(row) ?? Infinity) - (after.get(row) ?? Infinity);
    if (saved > gain) [split, gain] = [row, saved];
  }
  return { start, end, before, after, split, gain };
}

export interface BinarySettings {
  readonly mostChanges: number;
  /** Whether to go on after splits have stopped paying. */
  readonly exhaustive: boolean;
  /** Whether a split must also make up for the price of the segment that it replaces. */
  readonly strict: boolean;
}

/** Binary segmentation, the largest gain first: the partition after each split. */
export function binaryPartitions(
  problem: SparseProblem,
  { mostChanges, exhaustive, strict }: BinarySettings,
): Partition[] {
  const { rows, size } = problem.model;
  const partitions: Partition[] = [
    { changePoints: [], total: segmentTotal(problem, 0, rows, new Float64Array(size)) },
  ];
  const merit = ({ gain, start, end }: Leaf): number =>
    gain - (strict ? problem.price(end - start) : 0);
  let leaves = mostChanges > 0 ? [openLeaf(problem, 0, rows, {})] : [];
  for (let count = 0; count < mostChanges; count++) {
    const leaf = leaves.reduce((best, other) => (merit(other) > merit(best) ? other : best));
    if (merit(leaf) <= (exhaustive ? -Infinity : 0)) break;
    const { changePoints, total } = partitions[count];
    partitions.push({
      changePoints: [...changePoints, leaf.split].sort((a, b) => a - b),
      total: total - leaf.gain,
    });
    if (count + 1 === mostChanges) break;
    leaves = [
      ...leaves.filter((other) => other !== leaf),
      openLeaf(problem, leaf.start, leaf.split, { before: leaf.before }),
      openLeaf(problem, leaf.split, leaf.end, { after: leaf.after }),
    ];
  }
  return partitions;
}
