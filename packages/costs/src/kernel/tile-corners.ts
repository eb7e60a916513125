import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/gaussian-pairs.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

const PADDING = 8;
const MOST_TABLES = 32;
/** A tile that has cost this share of a table is likely to be asked for many more times. */
const TABLE_WORTHY_SHARE = 0.25;

/**
 * Kernel sums within one tile: the pairs between two blocks of rows, or within one block. The
 * corner of (start, end) is the part of the tile that lies in `[start, end)`. A tile that is asked
 * for often enough to pay for it gets a table of all its corners.
 */
export class TileCorners {
  /** The rows in a block. */
  readonly size: number;
  private readonly shift: number;
  private readonly blocks: number;
  private readonly functions: Functions;
  private readonly rowSums: Float64Array;
  private readonly columnSums: Float64Array;
  private readonly tables: Float64Array;
  /** For each tile, its place among the tables or -1; and the reverse. */
  private readonly slots: Int16Array;
  private readonly owners: Int32Array;
  /** For each tile without a table, the pairs visited so far for lack of one. */
  private readonly spent: Int32Array;
  private nextSlot = 0;

  /** The kernel is 2^(−‖x − y‖²) on `columns`, and a block has 2^`shift` rows, at most 1024. */
  constructor(columns: readonly Float64Array[], rows: number, shift: number) {
    const size = 2 ** shift;
    const blocks = Math.ceil(rows / size);
    const length = blocks * size + PADDING;
    const tableCount = Math.min(MOST_TABLES, (blocks * (blocks + 1)) / 2);
    const { functions, buffers } = kernel.open({
      points: [Float64Array, length * columns.length],
      rowSums: [Float64Array, size],
      columnSums: [Float64Array, size + PADDING],
      tables: [Float64Array, tableCount * size * size],
    });
    const { points, rowSums, columnSums } = buffers;
    columns.forEach((values, j) => points.set(values, j * length));
    const sums = [rowSums.byteOffset, columnSums.byteOffset] as const;
    functions.bind(points.byteOffset, length, columns.length, ...sums);
    this.size = 1 << shift;
    this.shift = shift;
    this.blocks = blocks;
    this.functions = functions;
    this.rowSums = rowSums;
    this.columnSums = columnSums;
    this.tables = buffers.tables;
    this.slots = new Int16Array(blocks * blocks).fill(-1);
    this.owners = new Int32Array(tableCount).fill(-1);
    this.spent = new Int32Array(blocks * blocks);
  }

  /** Writes the corners for `count` ends of one block to `out`, from position `at`. */
  toEnds(start: number, firstEnd: number, count: number, out: Float64Array, at: number): void {
    const { size, shift, columnSums, tables } = this;
    const low = start >> shift;
    const high = (firstEnd - 1) >> shift;
    const first = Math.max(start, high << shift);
    const rowLimit = Math.min((low + 1) << shift, firstEnd + count - 1);
    const width = firstEnd + count - 1 - first;
    const table = this.tableFor(low, high, count === size ? 0 : (rowLimit - start) * width);
    if (table >= 0) {
      const cell = table + ((start & (size - 1)) << shift) + ((firstEnd - 1) & (size - 1));
      for (let i = 0; i < count; i++) out[at + i] = tables[cell + i];
      return;
    }
    this.functions.margins(start, rowLimit, first, width, 1);
    const skipped = width - count;
    for (let j = 0, total = 0; j < width; j++) {
      total += columnSums[j];
      if (j >= skipped) out[at + j - skipped] = total;
    }
  }

  /** The same for `count` starts of one block. */
  fromStarts(firstStart: number, count: number, end: number, out: Float64Array, at: number): void {
    const { size, shift, columnSums, tables } = this;
    const low = firstStart >> shift;
    const high = (end - 1) >> shift;
    const width = ((low + 1) << shift) - firstStart;
    const work = count === size ? 0 : width * (end - (high << shift));
    const table = this.tableFor(low, high, low === high ? Infinity : work);
    if (table >= 0) {
      const cell = table + ((firstStart & (size - 1)) << shift) + ((end - 1) & (size - 1));
      for (let i = 0; i < count; i++) out[at + i] = tables[cell + (i << shift)];
      return;
    }
    this.functions.margins(high << shift, end, firstStart, width, 0);
    for (let j = width - 1, total = 0; j >= 0; j--) {
      total += columnSums[j];
      if (j < count) out[at + j] = total;
    }
  }

  /** Writes, from `at`, the corners from the tile's first start and then those to its last end. */
  outline(low: number, high: number, out: Float64Array, at: number): void {
    const { size, shift, rowSums, columnSums } = this;
    // A tile on the diagonal always gets a table, and any table already holds the outline.
    if (low === high || this.slots[low * this.blocks + high] >= 0) {
      this.fromStarts(low * size, size, (high + 1) * size, out, at + size);
      this.toEnds(low * size, high * size + 1, size, out, at);
      return;
    }
    this.functions.margins(low << shift, (low + 1) << shift, high << shift, size, 0);
    for (let j = 0, total = 0; j < size; j++) out[at + j] = total += columnSums[j];
    for (let i = size - 1, total = 0; i >= 0; i--) out[at + size + i] = total += rowSums[i];
  }

  /** Where the tile's table begins; -1 while visiting `work` pairs is the cheaper way. */
  private tableFor(low: number, high: number, work: number): number {
    const { size, shift, slots, owners, spent } = this;
    const tile = low * this.blocks + high;
    if (slots[tile] >= 0) return slots[tile] << (2 * shift);
    if (spent[tile] + work < TABLE_WORTHY_SHARE * size * size) {
      spent[tile] += work;
      return -1;
    }
    const slot = this.nextSlot;
    this.nextSlot = (slot + 1) % owners.length;
    if (owners[slot] >= 0) slots[owners[slot]] = -1;
    owners[slot] = tile;
    slots[tile] = slot;
    spent[tile] = 0;
    const table = slot << (2 * shift);
    this.functions.tabulate(low << shift, high << shift, size, this.tables.byteOffset + 8 * table);
    return table;
  }
}
