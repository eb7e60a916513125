import { locationInterval } from "@breakline/search/internal";
import { bestRow, type Profile } from "../fit/best-row.js";
import { latestStart, pricesAt, type Rules } from "../fit/criterion.js";
import type { Draft } from "../fit/draft.js";
import type { Outline } from "../fit/outline.js";
import { heightAt, heightVariance, isSloped, type Line, type Signal } from "../fit/signal.js";
import { TUNING } from "../tuning.js";
import { rampAt } from "./ramps.js";

/** As a share of the whole signal's. It keeps a constant side from having a likelihood without bound. */
const LEAST_VARIANCE = 1e-6;

/** What a change does to a column. */
export type Aspect = "level" | "slope" | "spread" | "amplitude" | "phase" | "shape";

/** Where a change lies, and how much worse each other row would fit. */
export interface Location extends Profile {
  readonly index: number;
  /** At the 95% level, both ends included. */
  readonly interval: readonly [low: number, high: number];
  /** The most telling first. */
  readonly aspects: readonly Aspect[];
}

/** The squared error that it adds to make two lines meet at `position`. */
function joiningError(left: Line, right: Line, position: number): number {
  const gap = heightAt(right, position) - heightAt(left, position);
  return (gap * gap) / (heightVariance(left, position) + heightVariance(right, position));
}

/** The fit of the rows `[start, end)` with one change, by its row. Each side keeps its kind of line. */
class TwoLines {
  readonly start: number;
  readonly end: number;
  private readonly signal: Signal;
  private readonly slopePrices: readonly number[];

  constructor({ signal, lines }: Outline, i: number, start: number, end: number) {
    this.signal = signal;
    this.start = start;
    this.end = end;
    this.slopePrices = [i, i + 1].map((at) => (isSloped(lines[at]) ? 0 : Infinity));
  }

  left(row: number): Line {
    return this.signal.line(this.start, row, this.slopePrices[0]);
  }

  right(row: number): Line {
    return this.signal.line(row, this.end, this.slopePrices[1]);
  }

  stepError(row: number): number {
    return this.left(row).error + this.right(row).error;
  }

  bendError(row: number): number {
    const left = this.left(row);
    const right = this.right(row);
    return left.error + right.error + joiningError(left, right, this.signal.positions[row]);
  }

  logVariances(row: number, least: number): [before: number, after: number] {
    return [
      Math.log(this.left(row).error / (row - this.start) + least),
      Math.log(this.right(row).error / (this.end - row) + least),
    ];
  }
}

/** Where one side is far quieter, a row that strays from it belongs to the other. */
function unequalDeviance(
  fit: TwoLines,
  found: number,
  variance: number,
  inflation: number,
): Profile["deviance"] | undefined {
  const least = LEAST_VARIANCE * variance;
  const [before, after] = fit.logVariances(found, least);
  if (Math.abs(before - after) <= Math.log(TUNING.unequalVariance)) return undefined;
  if (Math.min(found - fit.start, fit.end - found) < TUNING.fewestForVariance) return undefined;
  return (row) => {
    const logs = fit.logVariances(row, least);
    return ((row - fit.start) * logs[0] + (fit.end - row) * logs[1]) / inflation;
  };
}

/** Places the change `i`, after one at `start`, as a step or, where lines that meet fit as well, as a bend. */
function locate(
  { outline, sharp, effectiveRows }: Draft,
  i: number,
  start: number,
  rules: Rules,
): Location {
  const { signal, variance } = outline;
  const [found, end] = [outline.edge(i + 1), outline.edge(i + 2)];
  const range = { first: start + rules.minSize, last: latestStart(end, signal.rows, rules) };
  const fit = new TwoLines(outline, i, start, end);
  const [left, right, asStep] = [fit.left(found), fit.right(found), fit.stepError(found)];
  // A change is placed as the picture shows it, and its interval allows for all the dependence.
  const dependence = outline.dependence.inflation;
  const inflation = Math.min(dependence, signal.rows / effectiveRows);
  const price = pricesAt(signal.rows / inflation, rules).change;
  const noise = Math.max(variance, asStep / (end - start));
  const unit = inflation * noise;
  // A side that was fitted flat may be too short to show a slope.
  const doubt =
    1 / signal.line(start, found, 0).slopeWeight + 1 / signal.line(found, end, 0).slopeWeight;
  const turn = (right.slope - left.slope) ** 2 / doubt;
  const aspects: Aspect[] = turn > price * unit ? ["level", "slope"] : ["level"];
  function at(index: number, deviance: Profile["deviance"], forInterval = deviance): Location {
    const interval = locationInterval({ ...range, index, deviance: forInterval });
    return { ...range, index, interval, deviance, aspects };
  }

  if (sharp.has(found)) return at(found, (row) => Math.abs(row - found) * price);
  if (isSloped(left) || isSloped(right)) {
    const deviance = (row: number): number => fit.bendError(row) / unit;
    const bend = bestRow({ ...range, deviance }, found);
    if (deviance(bend) - asStep / unit < price * TUNING.stepShare) {
      return {
        ...at(bend, deviance, (row) => fit.bendError(row) / noise / dependence),
        aspects: ["slope"],
      };
    }
  }
  const unequal = unequalDeviance(fit, found, variance, inflation);
  if (unequal) {
    const first = Math.max(range.first, found - rules.minSize);
    const last = Math.min(range.last, found + rules.minSize);
    return at(bestRow({ first, last, deviance: unequal }, found), unequal);
  }
  // Over a few rows, dependence cannot raise the variance by more than their number.
  const stepDeviance = (most: number) => (row: number) =>
    (fit.stepError(row) - asStep) / noise / Math.min(most, Math.abs(row - found) || 1);
  const step = at(found, stepDeviance(inflation), stepDeviance(dependence));
  const { first = found, last = found } = rampAt(outline, i) ?? {};
  return {
    ...step,
    interval: [Math.min(step.interval[0], first), Math.max(step.interval[1], last)],
  };
}

export function locateChanges(draft: Draft, rules: Rules): Location[] {
  const located: Location[] = [];
  for (let i = 0; i < draft.outline.changes; i++) {
    located.push(locate(draft, i, located.at(-1)?.index ?? 0, rules));
  }
  return located;
}
