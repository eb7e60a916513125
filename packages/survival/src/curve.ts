import { invalidOption } from "@breakline/core";
import { mean } from "@breakline/core-stats";
import { credibleInterval } from "@breakline/core-stats/internal";

const USUAL_POINTS = 50;

/** A value for each time, with a pointwise credible band. */
export interface Band {
  readonly estimate: readonly number[];
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export interface SurvivalCurve {
  readonly times: readonly number[];
  /** The chance of no event by each time. */
  readonly survival: Band;
  /** Minus the log of the survival. */
  readonly cumulativeHazard: Band;
}

/** The given times if they lie from 0 to `limit`, and by default an even grid up to `last`. */
export function curveTimes(
  given: readonly number[] | undefined,
  last: number,
  limit: number,
): number[] {
  if (given === undefined) {
    return Array.from({ length: USUAL_POINTS + 1 }, (_, i) => last * (i / USUAL_POINTS));
  }
  const times = Array.from(given);
  if (
    times.length > 0 &&
    times.every((time) => Number.isFinite(time) && time >= 0 && time <= limit)
  )
    return times;
  const range = limit < Infinity ? `from 0 to ${limit}, where the follow-up ends` : "of 0 or more";
  throw invalidOption("times", given, `a list of times ${range}`);
}

/** `drawsAt` gives the survival at one time under each draw. */
export function summariseCurve(
  times: readonly number[],
  level: number,
  drawsAt: (time: number) => ArrayLike<number>,
): SurvivalCurve {
  const points = times.map((time) => {
    const draws = time === 0 ? [1] : drawsAt(time);
    return [mean(draws), ...credibleInterval(draws, level)].map((value) => Math.min(1, value));
  });
  const [estimate, low, high] = [0, 1, 2].map((k) => points.map((point) => point[k]));
  // The floor keeps the result finite, and so fit for JSON.
  const hazards = (values: number[]): number[] =>
    values.map((value) => 0 - Math.log(Math.max(value, Number.MIN_VALUE)));
  return {
    times,
    survival: { estimate, low, high },
    cumulativeHazard: { estimate: hazards(estimate), low: hazards(high), high: hazards(low) },
  };
}
