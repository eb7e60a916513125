import type { Evaluator } from "../sums/evaluator.js";
import { TileCorners } from "./tile-corners.js";

/** Blocks grow with the rows so that there are at most this many, which keeps memory linear. */
const MOST_BLOCKS = 400;
const LEAST_SHIFT = 5;

/**
 * The exact cost for the kernel 2^(−‖x − y‖²), with no table of all pairs. Let W(s, e) sum the
 * kernel over s ≤ i < j < e. With G the end of the block of s, and H the start of the block of e,
 * W(s, e) = W(s, H) + W(G, e) − W(G, H) + the corner of one tile. Only sums with one end on the
 * block grid are kept, and only as far from the diagonal as a search has asked.
 */
export class ExactScatter implements Evaluator {
  private readonly shift: number;
  private readonly corners: TileCorners;
  /**
   * For each tile, W from its first start and then W to its last end. One large array, because the
   * system then supplies only the pages that are written.
   */
  private readonly outlines: Float64Array;
  /** For each later block, the earliest block whose outline is known. */
  private readonly reached: Int32Array;
  private readonly single = new Float64Array(1);

  constructor(columns: readonly Float64Array[], rows: number) {
    this.shift = Math.max(LEAST_SHIFT, Math.ceil(Math.log2(rows / MOST_BLOCKS)));
    this.corners = new TileCorners(columns, rows, this.shift);
    const { size } = this.corners;
    this.reached = new Int32Array(Math.ceil(rows / size)).map((_, block) => block + 1);
    this.outlines = new Float64Array(this.outlineOf(0, this.reached.length));
  }

  evaluate(start: number, end: number): number {
    this.evaluateEnds(start, end, 1, this.single);
    return this.single[0];
  }

  evaluateEnds(start: number, firstEnd: number, count: number, out: Float64Array): void {
    const { shift, outlines } = this;
    const low = start >> shift;
    for (let done = 0; done < count;) {
      const high = (firstEnd + done - 1) >> shift;
      const limit = Math.min(count, ((high + 1) << shift) + 1 - firstEnd);
      this.corners.toEnds(start, firstEnd + done, limit - done, out, done);
      if (low < high) {
        this.reachAround(low, high);
        const inner = this.toBlock(start, high) - this.between(low, high);
        const cell = this.outlineOf(low + 1, high) + firstEnd - 1 - (high << shift);
        for (let i = done; i < limit; i++) out[i] += inner + outlines[cell + i];
      }
      done = limit;
    }
    for (let i = 0, length = firstEnd - start; i < count; i++, length++) {
      out[i] = length - 1 - (2 * out[i]) / length;
    }
  }

  evaluateStarts(firstStart: number, count: number, end: number, out: Float64Array): void {
    const { shift, outlines } = this;
    const { size } = this.corners;
    const high = (end - 1) >> shift;
    for (let done = 0; done < count;) {
      const low = (firstStart + done) >> shift;
      const limit = Math.min(count, ((low + 1) << shift) - firstStart);
      this.corners.fromStarts(firstStart + done, limit - done, end, out, done);
      if (low < high) {
        this.reachAround(low, high);
        const fromBlock = outlines[this.outlineOf(low + 1, high) + ((end - 1) & (size - 1))];
        const inner = fromBlock - this.between(low, high);
        const cell = this.outlineOf(low, high - 1) + size + firstStart - (low << shift);
        for (let i = done; i < limit; i++) out[i] += inner + outlines[cell + i];
      }
      done = limit;
    }
    for (let i = 0, length = end - firstStart; i < count; i++, length--) {
      out[i] = length - 1 - (2 * out[i]) / length;
    }
  }

  private outlineOf(low: number, high: number): number {
    return (high * (high + 1) + 2 * low) << this.shift;
  }

  /** W from `start` to the beginning of the block `high`. */
  private toBlock(start: number, high: number): number {
    const { size } = this.corners;
    const outline = this.outlineOf(start >> this.shift, high - 1);
    return this.outlines[outline + size + (start & (size - 1))];
  }

  /** W over the blocks strictly between two others. */
  private between(low: number, high: number): number {
    return high - low < 2 ? 0 : this.toBlock((low + 1) << this.shift, high);
  }

  /** Outlines the two tiles on which this one rests, and all those on which they rest. */
  private reachAround(low: number, high: number): void {
    const { reached } = this;
    if (reached[high - 1] <= low && reached[high] <= low + 1) return;
    for (let block = low; block <= high; block++) {
      const earliest = block < high ? low : low + 1;
      while (reached[block] > earliest) this.addOutline(--reached[block], block);
    }
  }

  private addOutline(low: number, high: number): void {
    const { size } = this.corners;
    const { outlines } = this;
    const own = this.outlineOf(low, high);
    this.corners.outline(low, high, outlines, own);
    if (low === high) return;
    const earlierEnds = this.outlineOf(low, high - 1) + size;
    const laterStarts = this.outlineOf(low + 1, high);
    const between = this.between(low, high);
    const withoutLast = outlines[earlierEnds] - between;
    const withoutFirst = outlines[laterStarts + size - 1] - between;
    for (let i = 0; i < size; i++) {
      outlines[own + i] += withoutLast + outlines[laterStarts + i];
      outlines[own + size + i] += withoutFirst + outlines[earlierEnds + i];
    }
  }
}
