import type { PreparedCost } from "@breakline/core";
import type { LineSums } from "./line-sums.js";
import type { Rules } from "./rules.js";
import type { Line, Noise, Shape } from "./signal.js";

/** Restarting the noise at a split seldom costs more than this. */
const RESTART_SLACK = 6;

/** A segment's -2 log-likelihood under known noise. It has a slope where that is worth its price. */
export class LineCost implements PreparedCost {
  readonly minSize = 1;
  readonly parameterCount = 1;
  readonly splittingNeverRaises = false;
  readonly slack: number;
  readonly sums: LineSums;
  /** The squared error that is worth one unit of -2 log-likelihood. */
  readonly unit: number;
  private readonly slopePrice: number;

  /** Sets the memory of `sums`, so that earlier costs on them are no longer valid. */
  constructor(sums: LineSums, shape: Shape, noise: Noise, { slopePrice }: Rules) {
    sums.setMemory(noise.memory);
    this.sums = sums;
    this.unit = noise.variance * noise.inflation;
    this.slopePrice = shape === "trend" ? slopePrice : Infinity;
    this.slack = RESTART_SLACK * noise.memory + (shape === "trend" ? slopePrice : 0);
  }

  evaluate(start: number, end: number): number {
    const { sums, unit, slopePrice } = this;
    if (slopePrice === Infinity) return sums.flatError(start, end) / unit;
    sums.select(start, end);
    const saving = sums.slopeGain() - slopePrice * unit;
    return (saving > 0 ? sums.yy - saving : sums.yy) / unit;
  }

  line(start: number, end: number): Line {
    this.sums.select(start, end);
    return this.sums.line(this.sums.slopeGain() > this.slopePrice * this.unit);
  }
}
