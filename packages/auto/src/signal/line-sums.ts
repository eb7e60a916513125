import type { Line, Signal } from "./signal.js";

// Each row of the table has running sums of wy, wy² and wxy, and then of w, wx and wx², each of
// which is followed by what rounding took from it.
const Y = 0;
const YY = 1;
const XY = 2;
const W = 3;
const X = 5;
const XX = 7;
const STRIDE = 9;

/** In ln(1 − memory). */
const MEMORY_STEP = 0.05;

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

  /** Takes over the table of `spent`, which is for the same rows and must not be used again. */
  constructor(signal: Signal, spent?: LineSums) {
    this.signal = signal;
    this.table = spent?.table ?? new Float64Array(STRIDE * signal.values.length);
  }

  /** The fit barely depends on the exact memory, so it is rounded to make refills rarer. */
  setMemory(wanted: number): void {
    const memory = 1 - Math.exp(Math.round(Math.log(1 - wanted) / MEMORY_STEP) * MEMORY_STEP);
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
      table[at + Y] = table[at + Y - STRIDE] + w * y;
      table[at + YY] = table[at + YY - STRIDE] + w * y * y;
      table[at + XY] = table[at + XY - STRIDE] + w * x * y;
      // A short segment's spread in x is tiny beside these sums, so they keep their rounding error.
      this.addExactly(at + W, w);
      this.addExactly(at + X, w * x);
      this.addExactly(at + XX, w * x * x);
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

  private exactSum(from: number, to: number): number {
    const { table } = this;
    return table[to] - table[from] + (table[to + 1] - table[from + 1]);
  }

  /** The squared error about a flat level. It is quicker than `select`, and selects nothing. */
  flatError(start: number, end: number): number {
    const { table } = this;
    const from = STRIDE * start;
    const to = STRIDE * (end - 1);
    const w = (1 - this.memory * this.memory) * this.signal.weights[start];
    const y = this.signal.values[start];
    const sum = table[to + Y] - table[from + Y] + w * y;
    const weight = this.exactSum(from + W, to + W) + w;
    return table[to + YY] - table[from + YY] + w * y * y - (sum * sum) / weight;
  }

  select(start: number, end: number): void {
    const { table } = this;
    const from = STRIDE * start;
    const to = STRIDE * (end - 1);
    const w = (1 - this.memory * this.memory) * this.signal.weights[start];
    const x = this.signal.positions[start];
    const y = this.signal.values[start];
    const sumY = table[to + Y] - table[from + Y] + w * y;
    const sumX = this.exactSum(from + X, to + X) + w * x;
    const sumXX = this.exactSum(from + XX, to + XX) + w * x * x;
    this.weight = this.exactSum(from + W, to + W) + w;
    const perWeight = 1 / this.weight;
    this.meanX = sumX * perWeight;
    this.meanY = sumY * perWeight;
    this.yy = table[to + YY] - table[from + YY] + w * y * y - sumY * this.meanY;
    this.xy = table[to + XY] - table[from + XY] + w * x * y - sumX * this.meanY;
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
