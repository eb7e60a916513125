import type { Random } from "../random.js";

export interface SliceSettings {
  /** The width of the first window, best near the spread of the density; 1 where absent. */
  readonly width?: number;
  /** The density is zero outside these, and is not evaluated there. */
  readonly lower?: number;
  readonly upper?: number;
  /** The window grows to at most this many widths; 1 means shrinkage only. 32 where absent. */
  readonly maxWidths?: number;
}

/** By then the window is narrower than the spacing of doubles. */
const MOST_SHRINKS = 2000;

/**
 * One update that leaves a univariate density invariant, by stepping out and shrinkage (Neal,
 * "Slice sampling"). The density must be positive at `current`.
 */
export function sliceSample(
  logDensity: (value: number) => number,
  current: number,
  random: Random,
  { width = 1, lower = -Infinity, upper = Infinity, maxWidths = 32 }: SliceSettings = {},
): number {
  const height = logDensity(current) - random.exponential();
  if (!Number.isFinite(height)) {
    throw new RangeError(`Slice sampling cannot start at ${current}: its density is not finite.`);
  }
  let left = current - width * random.uniform();
  let right = left + width;
  // Sharing the steps between the sides at random keeps the update reversible.
  let leftSteps = random.integer(maxWidths);
  let rightSteps = maxWidths - 1 - leftSteps;
  while (leftSteps-- > 0 && left > lower && logDensity(left) > height) left -= width;
  while (rightSteps-- > 0 && right < upper && logDensity(right) > height) right += width;
  left = Math.max(left, lower);
  right = Math.min(right, upper);

  for (let shrinks = 0; shrinks < MOST_SHRINKS; shrinks++) {
    const proposal = left + (right - left) * random.uniform();
    if (logDensity(proposal) >= height) return proposal;
    if (proposal < current) left = proposal;
    else right = proposal;
  }
  return current;
}
