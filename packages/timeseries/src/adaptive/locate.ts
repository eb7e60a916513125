import { median } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { midmean } from "./blocks.js";
import { latest, type AdaptiveState } from "./state.js";

/** A step within the latest values, with levels less the cycle. */
export interface Step {
  /** How many values there have been since. */
  readonly age: number;
  /** How many of those are nearer the new level than the old. */
  readonly held: number;
  readonly before: number;
  readonly after: number;
  /** The part of the step that the newest values still show, and that no earlier slope explains. */
  readonly lasting: number;
}

/** The level before a step is taken from this many times the longest spike, so that none can be it. */
const SETTLED = 3;

export function valuesSinceChange({ changes, rows }: AdaptiveState): number {
  return rows.length - countBelow(rows, changes.at(-1) ?? 0);
}

/** Finds where a contrast of `size`, between blocks of `length`, began. */
export function locateStep(
  state: AdaptiveState,
  length: number,
  size: number,
  minDuration: number,
): Step {
  const settled = SETTLED * Math.max(minDuration, 8);
  const values = latest(state, Math.min(valuesSinceChange(state), 3 * length + settled));
  const count = values.length;
  const sign = Math.sign(size);
  const newest = midmean(values.slice(-length));
  // Each value votes for the nearer level, and none for more than the step.
  const [middle, reach] = [newest - size / 2, Math.abs(size)];
  let [sum, most, split] = [0, -Infinity, count - 1];
  for (let at = count - 1; at >= Math.max(4, count - 2 * length); at--) {
    sum += Math.max(-reach, Math.min(reach, sign * (values[at] - middle)));
    if (sum > most) [most, split] = [sum, at];
  }
  const age = count - split;
  const earlier = values.subarray(Math.max(0, split - Math.max(settled, 2 * length)), split);
  const [before, after] = [median(earlier), median(values.subarray(split))];
  const half = earlier.length >> 1;
  const slope = (median(earlier.subarray(half)) - median(earlier.subarray(0, half))) / half;
  const drift = sign * slope * ((earlier.length + age) / 2);
  const now = median(values.subarray(-Math.max(3, age >> 2)));
  const lasting = Math.min(sign * (now - before), sign * (after - before) - Math.max(0, drift));
  const held = values
    .subarray(split)
    .filter((value) => sign * (2 * value - before - after) > 0).length;
  return { age, held, before, after, lasting };
}
