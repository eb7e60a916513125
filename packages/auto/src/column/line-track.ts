import { bestRow } from "../signal/best-row.js";
import type { LineCost } from "../signal/line-cost.js";
import type { Model } from "../signal/select.js";
import { heightAt } from "../signal/signal.js";
import type { Aspect, Assessment, Track } from "./track.js";

/** A jump at a bend gains up to about this much by chance, since the location adapts to it. */
const JUMP_PRICE = 9;
/** χ² with one degree of freedom passes this once in a hundred times. */
const CLEAR_DIFFERENCE = 6.6;

/** One side of a change. Variances are in units of the noise. */
interface Side {
  readonly error: number;
  /** The fitted height at the change. */
  readonly height: number;
  readonly heightVariance: number;
  readonly slope: number;
  readonly slopeVariance: number;
}

function fitSide(
  { sums }: LineCost,
  start: number,
  end: number,
  sloped: boolean,
  at: number,
): Side {
  sums.select(start, end);
  const line = sums.line(sloped);
  const position = sums.signal.positions[at];
  const slopeVariance = sloped ? 1 / sums.xx : 0;
  return {
    error: sums.yy - (sloped ? sums.slopeGain() : 0),
    height: heightAt(line, position),
    heightVariance: 1 / sums.weight + slopeVariance * (position - line.centre) ** 2,
    slope: line.slope,
    slopeVariance,
  };
}

/** The error that making the two lines meet would add. */
function jumpError(before: Side, after: Side): number {
  return (after.height - before.height) ** 2 / (before.heightVariance + after.heightVariance);
}

/** A change is a bend unless a jump is worth its price. Lines that meet place it far more exactly. */
function assess(
  cost: LineCost,
  minSize: number,
  start: number,
  index: number,
  end: number,
): Assessment {
  const slopedBefore = cost.line(start, index).slope !== 0;
  const slopedAfter = cost.line(index, end).slope !== 0;
  const isSloped = slopedBefore || slopedAfter;
  const sidesAt = (row: number): [Side, Side] => [
    fitSide(cost, start, row, slopedBefore, row),
    fitSide(cost, row, end, slopedAfter, row),
  ];
  const devianceAt = (row: number, mustMeet: boolean): number => {
    const [before, after] = sidesAt(row);
    return (before.error + after.error + (mustMeet ? jumpError(before, after) : 0)) / cost.unit;
  };
  const range = { first: start + minSize, last: end - minSize };
  const unchanged = fitSide(cost, start, end, isSloped, index).error / cost.unit;
  const jump = { ...range, unchanged, deviance: (row: number) => devianceAt(row, false) };
  if (!isSloped) return { ...jump, aspects: ["level"], degrees: 1 };

  const bend = { ...range, unchanged, deviance: (row: number) => devianceAt(row, true) };
  if (bend.deviance(bestRow(bend, index)) < jump.deviance(index) + JUMP_PRICE) {
    return { ...bend, aspects: ["slope"], degrees: 1 };
  }
  const [before, after] = sidesAt(index);
  const turn = (after.slope - before.slope) ** 2 / (before.slopeVariance + after.slopeVariance);
  const aspects: Aspect[] = turn > CLEAR_DIFFERENCE * cost.unit ? ["level", "slope"] : ["level"];
  return { ...jump, aspects, degrees: slopedBefore && slopedAfter ? 2 : 1 };
}

/** The track of a model's levels and slopes. */
export function lineTrack(cost: LineCost, { changePoints, noise }: Model, minSize: number): Track {
  const free = cost.sums.signal.values.length - 2 * changePoints.length - 1;
  return {
    changePoints,
    noiseDegrees: Math.max(4, (free * (1 - noise.memory)) / (1 + noise.memory)),
    assess: (start, index, end) => assess(cost, minSize, start, index, end),
  };
}
