// Draws of a step function are kept as jump draws whose values are the levels, each from its cell
// on; every draw starts at cell 0. A histogram then slides along the cells, changing only at steps.
import type { Band } from "@breakline/core-stats/internal";
import { countDraws, type JumpDraws } from "../shared/jump-draws.js";

const LEAST_BINS = 256;
const MOST_BINS = 4096;
const KERNEL = [1, 4, 6, 4, 1];
const PADDING = 2;

class LevelHistogram {
  private readonly counts: Int32Array;
  private readonly sums: Float64Array;
  private readonly lowest: number;
  private readonly binsAUnit: number;
  /** No bin outside these is in use. */
  private first: number;
  private last = 0;

  constructor(lowest: number, highest: number, unit: number) {
    const wanted = Math.ceil((LEAST_BINS * (highest - lowest)) / (20 * unit));
    const bins = Math.min(MOST_BINS, Math.max(LEAST_BINS, wanted));
    this.counts = new Int32Array(bins + 2 * PADDING);
    this.sums = new Float64Array(this.counts.length);
    this.lowest = lowest;
    this.binsAUnit = highest > lowest ? (bins - 1) / (highest - lowest) : 0;
    this.first = this.counts.length;
  }

  add(level: number, times: 1 | -1): void {
    const bin = PADDING + Math.round((level - this.lowest) * this.binsAUnit);
    this.counts[bin] += times;
    this.sums[bin] += times * level;
    if (bin < this.first) this.first = bin;
    if (bin > this.last) this.last = bin;
  }

  /** The kernel-weighted mean of the draws around the highest point of the smoothed histogram. */
  mode(): number {
    const { counts, sums } = this;
    while (counts[this.first] === 0) this.first++;
    while (counts[this.last] === 0) this.last--;
    let [peak, highest] = [this.first, 0];
    for (let bin = this.first; bin <= this.last; bin++) {
      let height = 0;
      for (let k = 0; k < KERNEL.length; k++) height += KERNEL[k] * counts[bin + k - PADDING];
      if (height > highest) [peak, highest] = [bin, height];
    }
    return KERNEL.reduce((sum, weight, k) => sum + weight * sums[peak + k - PADDING], 0) / highest;
  }

  /** The mean of the bin that holds the draw of this rank, from 1. */
  atRank(rank: number): number {
    let bin = this.first;
    for (let seen = this.counts[bin]; seen < rank; seen += this.counts[bin]) bin++;
    return this.sums[bin] / this.counts[bin];
  }
}

/** Every step of every draw, sorted by cell: those of cell c are `[starts[c], starts[c + 1])`. */
function stepsByCell(
  stretches: readonly JumpDraws[],
  cellCount: number,
): { starts: Int32Array; before: Float64Array; after: Float64Array } {
  const starts = new Int32Array(cellCount + 1);
  for (const { cells } of stretches) for (const cell of cells) starts[cell + 1]++;
  for (let cell = 0; cell < cellCount; cell++) starts[cell + 1] += starts[cell];
  const next = starts.slice();
  const before = new Float64Array(starts[cellCount]);
  const after = new Float64Array(starts[cellCount]);
  for (const { cells, values } of stretches) {
    for (let entry = 0; entry < cells.length; entry++) {
      const place = next[cells[entry]]++;
      before[place] = cells[entry] === 0 ? NaN : values[entry - 1];
      after[place] = values[entry];
    }
  }
  return { starts, before, after };
}

/**
 * The posterior mode of the level at each cell, with an equal-tailed band. A mean would ramp across
 * a change whose place is unsure, where the mode jumps. `unit` is about one sd of the noise.
 */
export function modalCurve(
  stretches: readonly JumpDraws[],
  cellCount: number,
  unit: number,
  level: number,
): Band {
  const { starts, before, after } = stepsByCell(stretches, cellCount);
  const lowest = after.reduce((a, b) => Math.min(a, b));
  const highest = after.reduce((a, b) => Math.max(a, b));
  const histogram = new LevelHistogram(lowest, highest, unit);
  const draws = countDraws(stretches);
  const tailRank = Math.max(1, Math.ceil((draws * (1 - level)) / 2));
  const [centre, low, high] = [0, 0, 0].map(() => new Float64Array(cellCount));
  for (let cell = 0; cell < cellCount; cell++) {
    for (let step = starts[cell]; step < starts[cell + 1]; step++) {
      if (cell > 0) histogram.add(before[step], -1);
      histogram.add(after[step], 1);
    }
    const moved = starts[cell + 1] > starts[cell];
    centre[cell] = moved ? histogram.mode() : centre[cell - 1];
    low[cell] = moved ? histogram.atRank(tailRank) : low[cell - 1];
    high[cell] = moved ? histogram.atRank(draws + 1 - tailRank) : high[cell - 1];
  }
  return { centre, low, high };
}
