import type { Located } from "./run.js";

/** Detects at each of the falling sizes, until two in a row find the same number of changes. */
export function untilCountRepeats<Found extends Located>(
  sizes: readonly number[],
  locate: (size: number) => Found,
): Found {
  const [first, ...others] = new Set(sizes);
  let located = locate(first);
  for (const size of others) {
    const count = located.changePoints.length;
    located = locate(size);
    if (located.changePoints.length === count) break;
  }
  return located;
}
