import { segmentBounds } from "@breakline/core";
import { serialDependence, type SerialDependence } from "@breakline/core-stats/internal";
import { TUNING } from "../tuning.js";
import { effectiveRowsOf, type Rival } from "./criterion.js";
import { evened, type Noise } from "./rows.js";
import { isSloped, type Line, type Signal } from "./signal.js";

/** Dependence beyond the first lag is measured on this many rows at most. */
const SAMPLED_ROWS = 50_000;
/** A move that takes up to this many rows on either side is part of its change, not of the noise. */
const TRANSITION = 2;

/** A signal cut into segments, each flat or straight. What takes a pass over the rows is kept. */
export class Outline implements Rival {
  readonly signal: Signal;
  readonly changePoints: readonly number[];
  /** The squared error that a segment's slope must save. */
  readonly slopePrice: number;
  readonly lines: Line[] = [];
  readonly variance: number;
  readonly changes: number;
  readonly terms: number = 0;
  private readonly known: {
    residuals?: Float64Array;
    noise?: Noise;
    kurtosis?: number;
    dependence?: SerialDependence;
  } = { residuals: undefined, noise: undefined, kurtosis: undefined, dependence: undefined };

  constructor(signal: Signal, changePoints: readonly number[], slopePrice: number) {
    this.signal = signal;
    this.changePoints = changePoints;
    this.slopePrice = slopePrice;
    this.changes = changePoints.length;
    let error = 0;
    for (let i = 0; i <= this.changes; i++) {
      const line = signal.line(this.edge(i), this.edge(i + 1), slopePrice);
      this.lines.push(line);
      error += line.error;
      if (isSloped(line)) this.terms++;
    }
    this.variance = error / signal.rows + signal.resolution;
  }

  /** The same signal cut at other rows, or with slopes at another price. */
  recut(changePoints: readonly number[], slopePrice = this.slopePrice): Outline {
    const other = new Outline(this.signal, changePoints, slopePrice);
    if (other.variance === this.variance && other.changes === this.changes) {
      const isSame = changePoints.every((index, i) => index === this.changePoints[i]);
      if (isSame) Object.assign(other.known, this.known);
    }
    return other;
  }

  /** Where the segment `i` starts. The one after the last starts at the end. */
  edge(i: number): number {
    return i === 0 ? 0 : i > this.changes ? this.signal.rows : this.changePoints[i - 1];
  }

  get bounds(): [start: number, end: number][] {
    return segmentBounds(this.changePoints, this.signal.rows);
  }

  /** Shared, so not to be written to. */
  get residuals(): Float64Array {
    if (this.known.residuals) return this.known.residuals;
    const { values, positions } = this.signal;
    const residuals = new Float64Array(values.length);
    for (let i = 0, row = 0; i <= this.changes; i++) {
      const { centre, level, slope } = this.lines[i];
      for (const end = this.edge(i + 1); row < end; row++) {
        residuals[row] = values[row] - level - slope * (positions[row] - centre);
      }
    }
    return (this.known.residuals = residuals);
  }

  /** Of the weighted residuals. Most outlines are asked for nothing else, so it stores none. */
  get noise(): Noise {
    if (this.known.noise) return this.known.noise;
    const { values, positions, weights } = this.signal;
    let squares = 0;
    let products = 0;
    for (let i = 0, row = 0, previous = 0; i <= this.changes; i++) {
      const { centre, level, slope } = this.lines[i];
      for (const end = this.edge(i + 1); row < end; row++) {
        let residual = values[row] - level - slope * (positions[row] - centre);
        if (weights) residual *= Math.sqrt(weights[row]);
        squares += residual * residual;
        products += residual * previous;
        previous = residual;
      }
    }
    const autocorrelation = products / squares || 0;
    return (this.known.noise = { variance: squares / values.length, autocorrelation });
  }

  /** How many independent rows the residuals are worth. */
  get effectiveRows(): number {
    return effectiveRowsOf(this.noise, this.signal.rows, 1 + 2 * this.changes + this.terms);
  }

  /** What the residuals' dependence does to a long mean. */
  get dependence(): SerialDependence {
    return (this.known.dependence ??= serialDependence(
      evened(this.residuals.subarray(0, SAMPLED_ROWS), this.signal.weights),
    ));
  }

  /** The excess kurtosis of what the residuals add row by row; 0 for normal noise. */
  get kurtosis(): number {
    if (this.known.kurtosis !== undefined) return this.known.kurtosis;
    const { weights, outlierShare } = this.signal;
    const { residuals, noise } = this;
    const carried = noise.autocorrelation;
    const skipped = carried > 0.5 ? TRANSITION : -1;
    let count = 0;
    let squares = 0;
    let fourths = 0;
    for (let i = 0; i <= this.changes; i++) {
      const start = this.edge(i);
      const end = this.edge(i + 1) - (i < this.changes ? Math.max(0, skipped) : 0);
      for (let row = i > 0 ? start + skipped + 1 : 0; row < end; row++) {
        const fresh =
          row > start
            ? residuals[row] - carried * residuals[row - 1]
            : residuals[row] * Math.sqrt(1 - carried * carried);
        const square = (weights ? weights[row] : 1) * fresh * fresh;
        if (square > 0) count++;
        squares += square;
        fourths += square * square;
      }
    }
    const own = Math.max(0, (count * fourths) / squares ** 2 - 3) || 0;
    // Each value that was set aside lay at least this many sds out.
    return (this.known.kurtosis = own + outlierShare * TUNING.outlierDistance ** 4);
  }
}
