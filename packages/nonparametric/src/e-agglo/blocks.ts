import { invalidOption, originalRow, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { MOST_BLOCKS } from "../energy/block-sums.js";
import { enclose } from "../permutation/stretch.js";
import type { EAggloOptions } from "./options.js";

const USUAL_BLOCK_SIZE = 10;
const USUAL_BLOCKS = 2000;

export interface Blocks {
  /** From 0 to the number of rows. */
  readonly bounds: Int32Array;
  /** Absent where the blocks are the user's own. */
  readonly blockSize?: number;
}

/** The rows, other than the first, for which `begins` holds. */
function rowsWhere(rows: number, begins: (row: number) => boolean): number[] {
  const found: number[] = [];
  for (let row = 1; row < rows; row++) if (begins(row)) found.push(row);
  return found;
}

/** The boundaries are in the user's rows, of which some may have been left out. */
function givenSplits(series: Series, boundaries: readonly number[]): number[] {
  const last = originalRow(series, series.rows - 1);
  const isLegal = (row: number, i: number): boolean =>
    Number.isInteger(row) && row > (boundaries[i - 1] ?? 0) && row <= last;
  if (!boundaries.every(isLegal)) {
    throw invalidOption("boundaries", boundaries, `whole numbers that rise from 1 to ${last}`);
  }
  let passed = 0;
  function passesAny(row: number): boolean {
    const before = passed;
    while (boundaries[passed] <= originalRow(series, row)) passed++;
    return passed > before;
  }
  passesAny(0);
  return rowsWhere(series.rows, passesAny);
}

function chooseSplits(
  series: Series,
  { boundaries, blockSize: given }: EAggloOptions,
): { splits: number[]; blockSize?: number } {
  const { rows, batch } = series;
  if (boundaries && given !== undefined) {
    throw invalidOption("blockSize", given, "left out when `boundaries` gives the blocks");
  }
  if (boundaries) return { splits: givenSplits(series, boundaries) };
  if (batch && given === undefined) {
    return { splits: rowsWhere(rows, (row) => batch.values[row] !== batch.values[row - 1]) };
  }
  const blockSize = given ?? Math.max(USUAL_BLOCK_SIZE, Math.ceil(rows / USUAL_BLOCKS));
  const splits = rowsWhere(rows - blockSize + 1, (row) => row % blockSize === 0);
  return { splits, blockSize };
}

/** The segmentation that merging starts from. Rows left over join the last block. */
export function initialBlocks(series: Series, options: EAggloOptions): Blocks {
  const { splits, blockSize } = chooseSplits(series, options);
  requireWithin(splits.length + 1, {
    subject: "e-agglo",
    unit: "initial blocks",
    limit: MOST_BLOCKS,
    instead: "Raise `blockSize`, or give fewer `boundaries`.",
  });
  return { bounds: enclose(splits, series.rows), blockSize };
}
