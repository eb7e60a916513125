import { mean } from "@breakline/core-stats";
import { indexOfLargest } from "@breakline/core-stats/internal";
import type { ChangeTests, Placed } from "../permutation/change-tests.js";
import type { Segmentation } from "./programme.js";

/** Each change between its neighbours. */
export function placeAll(changePoints: readonly number[], rows: number): Placed[] {
  return changePoints.map((index, i) => [
    changePoints[i - 1] ?? 0,
    index,
    changePoints[i + 1] ?? rows,
  ]);
}

/** The squared error about the least-squares line through evenly spaced values. */
function lineError(values: readonly number[]): number {
  const [middle, level] = [(values.length - 1) / 2, mean(values)];
  let [spread, product, squares] = [0, 0, 0];
  values.forEach((value, i) => {
    spread += (i - middle) ** 2;
    product += (i - middle) * (value - level);
    squares += (value - level) ** 2;
  });
  return squares - product ** 2 / spread;
}

/** The count at which two lines, one up to it and one from it on, best follow the goodness of fit. */
export function kneeCount(fits: readonly number[]): number {
  const closeness = fits
    .slice(1, -1)
    .map((_, i) => -lineError(fits.slice(0, i + 2)) - lineError(fits.slice(i + 1)));
  return indexOfLargest(closeness) + 2;
}

/** The largest count at which every change is significant. */
export function testedCount(
  segmentations: readonly Segmentation[],
  rows: number,
  tests: ChangeTests,
): number {
  const holds = ({ changePoints }: Segmentation): boolean => {
    // Short stretches first: they are the quickest to test and the likeliest to fail.
    const changes = placeAll(changePoints, rows).sort((a, b) => a[2] - a[0] - (b[2] - b[0]));
    if (changes.some((change) => tests.screen(change).fails)) return false;
    return !changes.some((change) => tests.test(change).fails);
  };
  return segmentations.findLastIndex(holds) + 1;
}
