import { mean } from "@breakline/core-stats";
import type { Signal } from "./signal.js";

// Each row of the table has running sums of wy, wy² and wxy, and then of w, wx and wx², each of
// which is followed by what rounding took from it.
const [Y, YY, XY, W, X, XX, STRIDE] = [0, 1, 2, 3, 5, 7, 9];

/** A segment's fit. */
export interface Line {
  /** The weighted mean position, at which the line has the height `level`. */
  readonly centre: number;
  readonly level: number;
  readonly slope: number;
  /** The precisions of the level and the slope. A flat line's slope is infinitely precise. */
  readonly weight: number;
  readonly slopeWeight: number;
  readonly error: number;
}

export function heightAt({ centre, level, slope }: Line, position: number): number {
  return level + slope * (position - centre);
}

/** The variance of that height, for noise of variance 1. */
export function heightVariance({ centre, weight, slopeWeight }: Line, position: number): number {
  return 1 / weight + (position - centre) ** 2 / slopeWeight;
}

export function isSloped({ slopeWeight }: Line): boolean {
  return slopeWeight < Infinity;
}

/** Weighted least squares for a level or a line in any segment, in constant time. */
export class LineSums {
  readonly signal: Signal;
  readonly rows: number;
  private readonly table: Float64Array;
  private readonly originX: number;
  private readonly originY: number;

  constructor(signal: Signal) {
    const { values, positions, weights } = signal;
    this.signal = signal;
    this.rows = values.length;
    this.table = new Float64Array(STRIDE * (values.length + 1));
    this.originX = positions[values.length >> 1];
    this.originY = mean(values);
    const { table, originX, originY } = this;
    for (let row = 0, at = STRIDE; row < values.length; row++, at += STRIDE) {
      const w = weights[row];
      const x = positions[row] - originX;
      const y = values[row] - originY;
      table[at + Y] = table[at + Y - STRIDE] + w * y;
      table[at + YY] = table[at + YY - STRIDE] + w * y * y;
      table[at + XY] = table[at + XY - STRIDE] + w * x * y;
      // A short segment's spread in x is tiny beside these sums, so they keep their rounding error.
      addExactly(table, at + W, w);
      addExactly(table, at + X, w * x);
      addExactly(table, at + XX, w * x * x);
    }
  }

  /** The squared error of a flat level, or that of a line plus `slopePrice`, whichever is less. */
  cost(start: number, end: number, slopePrice: number): number {
    const { table } = this;
    const from = STRIDE * start;
    const to = STRIDE * end;
    const weight = exactSum(table, from + W, to + W);
    const sumY = table[to + Y] - table[from + Y];
    const flat = table[to + YY] - table[from + YY] - (sumY * sumY) / weight;
    if (flat <= slopePrice) return flat;
    const meanX = exactSum(table, from + X, to + X) / weight;
    const xy = table[to + XY] - table[from + XY] - meanX * sumY;
    const xx = spreadOf(exactSum(table, from + XX, to + XX), meanX * meanX * weight);
    return xy * xy > slopePrice * xx ? flat - (xy * xy) / xx + slopePrice : flat;
  }

  /** The fit behind `cost`. A price of 0 always gives a slope, and Infinity never. */
  line(start: number, end: number, slopePrice: number): Line {
    const { table } = this;
    const from = STRIDE * start;
    const to = STRIDE * end;
    const weight = exactSum(table, from + W, to + W);
    const sumY = table[to + Y] - table[from + Y];
    const meanX = exactSum(table, from + X, to + X) / weight;
    const xy = table[to + XY] - table[from + XY] - meanX * sumY;
    const xx = spreadOf(exactSum(table, from + XX, to + XX), meanX * meanX * weight);
    const slopeWeight = xy * xy >= slopePrice * xx ? xx : Infinity;
    const slope = xy / slopeWeight || 0;
    const flat = table[to + YY] - table[from + YY] - (sumY * sumY) / weight;
    const [centre, level] = [this.originX + meanX, this.originY + sumY / weight];
    return { centre, level, slope, weight, slopeWeight, error: Math.max(0, flat - slope * xy) };
  }
}

function addExactly(table: Float64Array, at: number, term: number): void {
  const before = table[at - STRIDE];
  const total = before + term;
  const added = total - before;
  table[at] = total;
  table[at + 1] = table[at + 1 - STRIDE] + (before - (total - added) + (term - added));
}

function exactSum(table: Float64Array, from: number, to: number): number {
  return table[to] - table[from] + (table[to + 1] - table[from + 1]);
}

/** A spread in x that rounding could have made supports no slope. */
function spreadOf(squares: number, ofMean: number): number {
  return squares - ofMean > 1e-14 * squares ? squares - ofMean : Infinity;
}
