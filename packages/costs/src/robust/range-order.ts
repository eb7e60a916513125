import { sortOrder } from "@breakline/core-stats/internal";

interface Level {
  /** How many of the first i entries have a 0 in this level's bit. */
  readonly zeros: Int32Array;
  /** The sum of those entries' values. */
  readonly zeroSums: Float64Array;
}

/** Order statistics of any range in logarithmic time, by a wavelet matrix over the ranks. */
export class RangeOrder {
  /** After `select`: the sum of the values that rank below the one it returned. */
  sumBelow = 0;
  private readonly levels: Level[] = [];
  private readonly sorted: Float64Array;

  constructor(values: Float64Array) {
    const count = values.length;
    let ranks = new Int32Array(count);
    this.sorted = new Float64Array(count);
    sortOrder(values).forEach((row, rank) => {
      ranks[row] = rank;
      this.sorted[rank] = values[row];
    });
    for (let bit = Math.ceil(Math.log2(count)) - 1; bit >= 0; bit--) {
      const zeros = new Int32Array(count + 1);
      const zeroSums = new Float64Array(count + 1);
      for (let i = 0; i < count; i++) {
        const isZero = 1 - ((ranks[i] >> bit) & 1);
        zeros[i + 1] = zeros[i] + isZero;
        zeroSums[i + 1] = zeroSums[i] + isZero * this.sorted[ranks[i]];
      }
      const next = new Int32Array(count);
      for (let i = 0; i < count; i++) {
        next[zeros[i + 1] > zeros[i] ? zeros[i] : zeros[count] + i - zeros[i]] = ranks[i];
      }
      ranks = next;
      this.levels.push({ zeros, zeroSums });
    }
  }

  /** The value of that 0-based rank within `[start, end)`. */
  select(start: number, end: number, rank: number): number {
    let sum = 0;
    let overallRank = 0;
    for (const { zeros, zeroSums } of this.levels) {
      const before = zeros[start];
      const through = zeros[end];
      overallRank *= 2;
      if (rank < through - before) {
        start = before;
        end = through;
      } else {
        sum += zeroSums[end] - zeroSums[start];
        rank -= through - before;
        start += zeros[this.sorted.length] - before;
        end += zeros[this.sorted.length] - through;
        overallRank++;
      }
    }
    this.sumBelow = sum;
    return this.sorted[overallRank];
  }
}
