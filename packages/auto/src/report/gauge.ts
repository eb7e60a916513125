import type { ChangeSize } from "@breakline/core";
import { changeSize, meanAndSd } from "@breakline/core/internal";
import { mean, riceNoise } from "@breakline/core-stats";
import { countBelow, serialDependence, studentUpperQuantile } from "@breakline/core-stats/internal";
import type { ColumnFit } from "../column/fit-column.js";
import type { Aspect } from "../evidence/locate.js";
import { measureNoise, times } from "../fit/rows.js";
import { heightAt, heightVariance, isSloped, type Line } from "../fit/signal.js";
import { seam } from "../fit/steps.js";
import type { CycleBreak } from "../season/breaks.js";
import { TUNING } from "../tuning.js";

const LEVEL_NAMES = { counts: "rate", binary: "probability" } as const;

export function levelName({ counts }: ColumnFit): string {
  return counts ? LEVEL_NAMES[counts] : "mean";
}

function withInterval(size: ChangeSize, reach: number): ChangeSize {
  return { ...size, interval: [size.difference - reach, size.difference + reach] };
}

/** Measures any stretch of a column in the user's units. Rows count the column's own values. */
export class Gauge {
  private readonly fit: ColumnFit;
  private readonly residuals: Float64Array;
  private readonly range: readonly [number, number];
  /** A standard error for white noise, times this, is half of a 95% interval. */
  private margin?: number;
  private usualMove?: number;

  constructor(fit: ColumnFit) {
    this.fit = fit;
    this.residuals = fit.level.outline.residuals;
    const { values } = fit.column;
    let least = Infinity;
    let most = -Infinity;
    for (let row = 0; row < values.length; row++) {
      if (values[row] < least) least = values[row];
      if (values[row] > most) most = values[row];
    }
    this.range = [least, most];
  }

  /** A stretch may be cut for another column's sake. It slopes where this column's own fit does. */
  line(start: number, end: number): Line {
    const { signal, changePoints, lines } = this.fit.level.outline;
    const own = lines[countBelow(changePoints, (start + end) / 2)];
    return signal.line(start, end, isSloped(own) ? 0 : Infinity);
  }

  /** The fit at a row. A line may overshoot at its ends, but the data never went there. */
  height(line: Line, row: number, position = this.fit.column.positions[row]): number {
    const height = this.inUnits(heightAt(line, position), row);
    return Math.min(this.range[1], Math.max(this.range[0], height));
  }

  /** The mean of the fit from the row `first` to the row `last`. */
  mean(line: Line, first: number, last: number): number {
    const { column, centre, scale, level } = this.fit;
    const bowed = level.curvature ? mean(level.curvature.subarray(first, last + 1)) : 0;
    const middle = line.slope === 0 ? 0 : mean(column.positions.subarray(first, last + 1));
    return centre + scale * (heightAt(line, middle) + bowed);
  }

  slope({ slope }: Line): number {
    return (slope * this.fit.scale) / this.fit.column.spacing;
  }

  sd(start: number, end: number): number {
    return this.fit.scale * meanAndSd(this.residuals, start, end)[1];
  }

  /** How one aspect differs between `[start, index)` and `[index, end)`. */
  size(aspect: Aspect, start: number, index: number, end: number): ChangeSize {
    const { column, scale, level } = this.fit;
    const sized = (name: string, before: number, after: number, reach: number): ChangeSize =>
      withInterval(changeSize(column.name, name, before, after), reach);
    if (aspect === "spread") {
      const [before, after] = [this.sdReach(start, index), this.sdReach(index, end)];
      const size = changeSize(column.name, "sd", this.sd(start, index), this.sd(index, end));
      const [below, above] = [Math.hypot(after[0], before[1]), Math.hypot(after[1], before[0])];
      return { ...size, interval: [size.difference - below, size.difference + above] };
    }
    const [left, right] = [this.line(start, index), this.line(index, end)];
    // A short side's own variance is unsure, so it counts only where it is the larger.
    const variances = [left.error / (index - start), right.error / (end - index)];
    const [leftVariance, rightVariance] = variances.map((own) =>
      Math.max(own, level.outline.variance),
    );
    const reachOf = (ofLeft: number, ofRight: number): number =>
      this.halfWidth() * scale * Math.sqrt(leftVariance * ofLeft + rightVariance * ofRight);
    if (aspect === "slope") {
      const reach = reachOf(1 / left.slopeWeight, 1 / right.slopeWeight) / column.spacing;
      return sized("slope", this.slope(left), this.slope(right), reach);
    }
    // Lines through a wandering series miss its ends, but at a jump the values themselves tell.
    const { values } = level.outline.signal;
    const usual = (this.usualMove ??= Math.SQRT2 * riceNoise(this.residuals));
    const missed = this.residuals[index] - this.residuals[index - 1];
    const isJump = Math.abs(values[index] - values[index - 1]) > TUNING.jumpRatio * usual;
    const wanders = level.outline.noise.autocorrelation > 0.5;
    if (wanders && isJump && Math.abs(missed) > 3 * usual) {
      const valueAt = (row: number): number => this.inUnits(values[row], row);
      return sized(levelName(this.fit), valueAt(index - 1), valueAt(index), 2 * usual * scale);
    }
    const [from, to] = seam(level.outline.signal, index);
    const reach = reachOf(heightVariance(left, from), heightVariance(right, to));
    const [before, after] = [this.height(left, index - 1, from), this.height(right, index, to)];
    return sized(levelName(this.fit), before, after, reach);
  }

  /** How the cycle changed at the break nearest `index`. A phase is a delay, in rows. */
  cycleSize(aspect: "amplitude" | "phase", index: number): ChangeSize {
    const { column, scale, breaks = [] } = this.fit;
    const distance = (each: CycleBreak): number => Math.abs(each.index - index);
    const { amplitudes, delay, errors } = breaks.reduce((a, b) =>
      distance(b) < distance(a) ? b : a,
    );
    const [before, after, error] =
      aspect === "phase"
        ? [0, delay, errors[1]]
        : [...amplitudes, errors[0]].map((each) => each * scale);
    return withInterval(changeSize(column.name, aspect, before, after), 2 * error);
  }

  private inUnits(value: number, row: number): number {
    const { centre, scale, level } = this.fit;
    return centre + scale * (value + (level.curvature?.[row] ?? 0));
  }

  private halfWidth(): number {
    if (this.margin !== undefined) return this.margin;
    const { inflation, degrees } = this.fit.level.outline.dependence;
    // The end of a cubic varies four times as much as that of a line.
    const forCurve = this.fit.level.curvature ? 4 : 1;
    return (this.margin = studentUpperQuantile(0.025, degrees) * Math.sqrt(inflation * forCurve));
  }

  /** How far below and above it an sd's 95% interval reaches. */
  private sdReach(start: number, end: number): [below: number, above: number] {
    const residuals = this.residuals.subarray(start, end);
    const squares = times(residuals, residuals);
    const [variance, spread] = meanAndSd(squares);
    if (!(spread > 0)) return [0, 0];
    // The squares show their dependence poorly, so it is at least what normal noise would have.
    const { inflation, degrees } = serialDependence(squares);
    const lagOne = measureNoise(residuals).autocorrelation;
    const carried = lagOne * lagOne;
    const ratio = Math.max(
      (spread / variance) ** 2 * inflation,
      (2 * (1 + carried)) / (1 - carried),
    );
    const factor = Math.exp(
      (studentUpperQuantile(0.025, degrees) * Math.sqrt(ratio / (end - start))) / 2,
    );
    const sd = this.fit.scale * Math.sqrt(variance);
    // An sd is more often too low than too high: its law is skewed, and the level took some of it.
    const lift = Math.exp((2 * ratio + (1 + lagOne) / (1 - lagOne)) / (2 * (end - start)));
    return [Math.max(0, sd - (sd * lift) / factor), sd * Math.min(lift * factor, 100) - sd];
  }
}
