import type { Line, Signal } from "./signal.js";

/** Running sums of w, wy, wy², wxy, wx and wx², and what rounding took from the last two. */
const STRIDE = 8;

/**
 * Generalised least squares for a line in any segment, in constant time. Each segment's noise is
 * an autoregression with coefficient φ that starts afresh in its steady state (Prais and Winsten).
 * That makes the first row a point of weight 1 − φ², and each later row the point
 * (row − φ · previous row) / (1 − φ), of weight (1 − φ)².
 */
export class LineSums {
  /** The weighted moments of the segment last selected; the products are about the means. */
  weight = 0;
  meanX = 0;
  meanY = 0;
  xx = 0;
  xy = 0;
  yy = 0;

  readonly signal: Signal;
  private readonly table: Float64Array;
  private memory = NaN;

  /** Takes over the storage of `spent`, which must not be used again. */
  constructor(signal: Signal, spent?: LineSums) {
    const size = STRIDE * signal.values.length;
    this.signal = signal;
    this.table = spent && spent.table.length >= size ? spent.table : new Float64Array(size);
  }

  setMemory(memory: number): void {
    if (memory === this.memory) return;
    this.memory = memory;
    const { table } = this;
    const { values, positions, weights } = this.signal;
    const lead = memory / (1 - memory);
    const discount = (1 - memory) ** 2;
    for (let row = 1, at = STRIDE; row < values.length; row++, at += STRIDE) {
      const w = discount * weights[row];
      const x = positions[row] + lead * (positions[row] - positions[row - 1]);
      const y = values[row] + lead * (values[row] - values[row - 1]);
      table[at] = table[at - STRIDE] + w;
      table[at + 1] = table[at + 1 - STRIDE] + w * y;
      table[at + 2] = table[at + 2 - STRIDE] + w * y * y;
      table[at + 3] = table[at + 3 - STRIDE] + w * x * y;
      // A short segment's spread in x is tiny beside these sums, so they keep their rounding error.
      this.addExactly(at + 4, w * x);
      this.addExactly(at + 6, w * x * x);
    }
  }

  private addExactly(at: number, term: number): void {
    const { table } = this;
    const before = table[at - STRIDE];
    const total = before + term;
    const added = total - before;
    table[at] = total;
    table[at + 1] = table[at + 1 - STRIDE] + (before - (total - added) + (term - added));
  }

  /** The squared error about a flat level. It is quicker than `select`, and selects nothing. */
  flatError(start: number, end: number): number {
    const { table } = this;
    const from = STRIDE * start;
    const to = STRIDE * (end - 1);
    const w = (1 - this.memory * this.memory) * this.signal.weights[start];
    const y = this.signal.values[start];
    const sum = table[to + 1] - table[from + 1] + w * y;
    return table[to + 2] - table[from + 2] + w * y * y - (sum * sum) / (table[to] - table[from] + w);
  }

  select(start: number, end: number): void {
    const { table } = this;
    const from = STRIDE * start;
    const to = STRIDE * (end - 1);
    const w = (1 - this.memory * this.memory) * this.signal.weights[start];
    const x = this.signal.positions[start];
    const y = this.signal.values[start];
    const sumY = table[to + 1] - table[from + 1] + w * y;
    const sumX = table[to + 4] - table[from + 4] + (table[to + 5] - table[from + 5]) + w * x;
    const sumXX = table[to + 6] - table[from + 6] + (table[to + 7] - table[from + 7]) + w * x * x;
    this.weight = table[to] - table[from] + w;
    const perWeight = 1 / this.weight;
    this.meanX = sumX * perWeight;
    this.meanY = sumY * perWeight;
    this.yy = table[to + 2] - table[from + 2] + w * y * y - sumY * this.meanY;
    this.xy = table[to + 3] - table[from + 3] + w * x * y - sumX * this.meanY;
    const xx = sumXX - sumX * this.meanX;
    // A spread that rounding could have made supports no slope.
    this.xx = xx > 1e-10 * sumXX ? xx : Infinity;
  }

  /** The squared error that a slope saves in the selected segment. */
  slopeGain(): number {
    return (this.xy * this.xy) / this.xx;
  }

  /** The selected segment's fit. */
  line(sloped: boolean): Line {
    return { centre: this.meanX, level: this.meanY, slope: sloped ? this.xy / this.xx : 0 };
  }
}
