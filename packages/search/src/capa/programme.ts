// F[t], the greatest penalised saving on the first t rows, is the larger of F[t − 1] plus the row's
// anomalies, and F[s] plus an episode [s, t). Starts are kept in blocks, each with the greatest
// F[s] + saving(s, anchor) at an anchor beyond it. Splitting never lowers a saving, so adding
// saving(anchor, t) bounds a whole block.
import type { Savings } from "./savings.js";

const LEAF_STARTS = 8;
/** A piece shorter than this fits its own variance too well to give a useful bound. */
const LEAST_PIECE = 6;
/** Covers the rounding error of a bound, relative to the saving so far. */
const TOLERANCE = 1e-12;

interface Bound {
  readonly anchor: number;
  /** The greatest F[s] plus `Savings.total`, and plus `Savings.excess`. */
  readonly total: number;
  readonly excess: number;
}

interface Block extends Bound {
  readonly from: number;
  readonly to: number;
  readonly halves?: readonly [Block, Block];
}

export interface EpisodeSizes {
  readonly minSize: number;
  readonly maxSize: number;
}

class Programme {
  readonly values: Float64Array;
  /** The start of the episode that ends at each row, or −1. */
  readonly starts: Int32Array;
  private readonly savings: Savings;
  private readonly sizes: EpisodeSizes;
  private readonly blocks: Block[] = [];
  /** Savings this small are far from paying for an episode, so a bound on them will do. */
  private readonly rough: number;
  /** One bound on all the blocks, which settles most quiet rows. */
  private overall?: Bound;
  private sealed = 0;

  constructor(savings: Savings, rows: number, sizes: EpisodeSizes) {
    this.savings = savings;
    this.sizes = sizes;
    this.rough = savings.penalties.episode / (3 * savings.width);
    this.values = new Float64Array(rows + 1);
    this.starts = new Int32Array(rows + 1).fill(-1);
  }

  step(end: number): void {
    const { values, starts, blocks } = this;
    values[end] = values[end - 1] + this.savings.anomalies(end - 1);
    if (end >= this.sealed + LEAF_STARTS + 2 * LEAST_PIECE) this.sealNext();
    // Inside an episode, its start so far sets a high bar at once.
    if (starts[end - 1] >= 0) this.tryStarts(starts[end - 1], starts[end - 1] + 1, end);
    this.tryStarts(this.sealed, end, end);
    if (!this.overall || !this.mayWin(this.overall, end)) return;
    for (let i = blocks.length - 1; i >= 0; i--) this.visit(blocks[i], end);
  }

  private tryStarts(from: number, to: number, end: number): void {
    const { values, savings } = this;
    const last = Math.min(to - 1, end - this.sizes.minSize);
    for (let start = Math.max(from, end - this.sizes.maxSize); start <= last; start++) {
      if (values[start] + savings.measure(start, end, this.rough) <= values[end]) continue;
      const value = values[start] + savings.measure(start, end);
      if (value <= values[end]) continue;
      values[end] = value;
      this.starts[end] = start;
    }
  }

  private mayWin({ anchor, total, excess }: Bound, end: number): boolean {
    const { savings } = this;
    savings.measure(anchor, end, this.rough);
    const inSome = excess + savings.excess - savings.penalties.episode;
    const inAll = total + savings.total - savings.penalties.everyColumn;
    return Math.max(inSome, inAll) >= this.values[end] * (1 - TOLERANCE);
  }

  private visit(block: Block, end: number): void {
    if (block.to <= end - this.sizes.maxSize || !this.mayWin(block, end)) return;
    if (!block.halves) return this.tryStarts(block.from, block.to, end);
    this.visit(block.halves[1], end);
    this.visit(block.halves[0], end);
  }

  /** Adds a leaf, and joins blocks of equal size, as a binary counter carries. */
  private sealNext(): void {
    const { blocks } = this;
    let block = this.seal(this.sealed, (this.sealed += LEAF_STARTS));
    for (
      let top = blocks.at(-1);
      top && top.to - top.from === block.to - block.from;
      top = blocks.at(-1)
    ) {
      blocks.pop();
      block = this.seal(top.from, block.to, [top, block]);
    }
    blocks.push(block);
    this.overall = this.boundAll(block);
  }

  /** Carries each block's bound on to the latest one's anchor. */
  private boundAll(latest: Block): Bound {
    const { savings } = this;
    let { total, excess } = latest;
    for (const block of this.blocks) {
      if (block === latest) break;
      savings.measure(block.anchor, latest.anchor, this.rough);
      // The pieces on either side share each column's penalty, so this one counts in full.
      total = Math.max(total, block.total + savings.total);
      excess = Math.max(excess, block.excess + savings.total);
    }
    return { anchor: latest.anchor, total, excess };
  }

  private seal(from: number, to: number, halves?: [Block, Block]): Block {
    const { values, savings } = this;
    const anchor = to + LEAST_PIECE;
    // The later half has the same anchor, so only the earlier one is measured again.
    let total = halves?.[1].total ?? 0;
    let excess = halves?.[1].excess ?? 0;
    for (let start = from, stop = halves?.[0].to ?? to; start < stop; start++) {
      savings.measure(start, anchor, this.rough);
      total = Math.max(total, values[start] + savings.total);
      excess = Math.max(excess, values[start] + savings.excess);
    }
    return { from, to, anchor, total, excess, halves };
  }
}

/** The episodes, each `[start, end)`, that save the most together with the single anomalies. */
export function bestEpisodes(
  savings: Savings,
  rows: number,
  sizes: EpisodeSizes,
  progress: (fraction: number) => void,
): { episodes: [number, number][]; saving: number } {
  const programme = new Programme(savings, rows, sizes);
  for (let end = 1; end <= rows; end++) {
    programme.step(end);
    if (end % 128 === 1) progress(end / rows);
  }
  const episodes: [number, number][] = [];
  for (let end = rows; end > 0;) {
    const start = programme.starts[end];
    if (start >= 0) episodes.push([start, end]);
    end = start >= 0 ? start : end - 1;
  }
  return { episodes: episodes.reverse(), saving: programme.values[rows] };
}
