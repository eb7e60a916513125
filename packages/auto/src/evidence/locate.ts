import { locationInterval } from "@breakline/search/internal";
import { bestRow, type Profile } from "../fit/best-row.js";
import { latestStart, pricesAt, type Rules } from "../fit/criterion.js";
import type { Draft } from "../fit/draft.js";
import { heightAt, heightVariance, isSloped, type Line } from "../fit/signal.js";
import { TUNING } from "../tuning.js";
import { rampAt } from "./ramps.js";

/** Sides of this many rows, whose variances differ by this factor, each get their own. */
const [FEWEST_FOR_VARIANCE, UNEQUAL_VARIANCE] = [15, 9];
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

/** Places each change as a step or, where lines that meet fit as well, as a bend. */
export function locateChanges({ outline, sharp, effectiveRows }: Draft, rules: Rules): Location[] {
  const { signal, changePoints, lines, variance } = outline;
  if (changePoints.length === 0) return [];
  // A change is placed as the picture shows it, and its interval allows for all the dependence.
  const dependence = outline.dependence.inflation;
  const inflation = Math.min(dependence, signal.rows / effectiveRows);
  const prices = pricesAt(signal.rows / inflation, rules);
  const located: Location[] = [];
  changePoints.forEach((found, i) => {
    const [start, end] = [located[i - 1]?.index ?? 0, changePoints[i + 1] ?? signal.rows];
    const [first, last] = [start + rules.minSize, latestStart(end, signal.rows, rules)];
    const [leftPrice, rightPrice] = [i, i + 1].map((at) => (isSloped(lines[at]) ? 0 : Infinity));
    const sides = (row: number): [Line, Line] => [
      signal.line(start, row, leftPrice),
      signal.line(row, end, rightPrice),
    ];
    function error(row: number, isJoined: boolean): number {
      const [left, right] = sides(row);
      const forJoin = isJoined ? joiningError(left, right, signal.positions[row]) : 0;
      return left.error + right.error + forJoin;
    }

    const [left, right] = sides(found);
    const unit = inflation * Math.max(variance, (left.error + right.error) / (end - start));
    const joined = (row: number): number => error(row, true) / unit;
    const mayBend = (isSloped(left) || isSloped(right)) && !sharp.has(found);
    const bend = mayBend ? bestRow({ first, last, deviance: joined }, found) : found;
    const asStep = error(found, false);
    if (mayBend && joined(bend) - asStep / unit < prices.change * TUNING.stepShare) {
      const deviance = (row: number): number => (joined(row) * inflation) / dependence;
      const interval = locationInterval({ index: bend, first, last, deviance });
      located.push({ index: bend, first, last, interval, deviance: joined, aspects: ["slope"] });
      return;
    }
    const turn = (right.slope - left.slope) ** 2 / (1 / left.slopeWeight + 1 / right.slopeWeight);
    const aspects: Aspect[] = turn > prices.change * unit ? ["level", "slope"] : ["level"];
    // Where one side is far quieter, a row that strays from it belongs to the other.
    const variances = (row: number): number[] =>
      sides(row).map(
        ({ error }, side) => error / (side ? end - row : row - start) + LEAST_VARIANCE * variance,
      );
    const [before, after] = variances(found);
    if (
      !sharp.has(found) &&
      Math.abs(Math.log(before / after)) > Math.log(UNEQUAL_VARIANCE) &&
      Math.min(found - start, end - found) >= FEWEST_FOR_VARIANCE
    ) {
      const unequal = (row: number): number => {
        const [first, second] = variances(row).map(Math.log);
        return ((row - start) * first + (end - row) * second) / inflation;
      };
      const place = { first, last, deviance: unequal };
      const index = bestRow(
        {
          ...place,
          first: Math.max(first, found - rules.minSize),
          last: Math.min(last, found + rules.minSize),
        },
        found,
      );
      located.push({ ...place, index, interval: locationInterval({ ...place, index }), aspects });
      return;
    }
    // Over a few rows, dependence cannot raise the variance by more than their number.
    const profile = (most: number) => (row: number) => {
      const distance = Math.abs(row - found);
      if (sharp.has(found)) return distance * prices.change;
      return ((error(row, false) - asStep) * inflation) / unit / Math.min(most, distance || 1);
    };
    const interval = locationInterval({ index: found, first, last, deviance: profile(dependence) });
    const ramp = sharp.has(found) ? undefined : rampAt(outline, i);
    if (ramp)
      [interval[0], interval[1]] = [
        Math.min(interval[0], ramp.first),
        Math.max(interval[1], ramp.last),
      ];
    located.push({ index: found, first, last, interval, deviance: profile(inflation), aspects });
  });
  return located;
}
