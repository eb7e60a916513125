import { chiSquaredTail } from "@breakline/core-stats";
import { fisherTail } from "@breakline/core-stats/internal";

const INTEGRATION_STEPS = 8;
/** Where chance is expected to give this many such gains, the p-value rounds to 1. */
const CERTAIN_COUNT = 40;

/** A change at `index` between neighbours at `start` and `end`, in a series of `rows` rows. */
export interface SearchedChange {
  readonly start: number;
  readonly index: number;
  readonly end: number;
  readonly rows: number;
  /** The -2 log-likelihood that it saves. */
  readonly gain: number;
  /** How many parameters it lets change. */
  readonly degrees: number;
  /** Where the gain is in units of an estimated noise: that estimate's degrees of freedom. */
  readonly noiseDegrees?: number;
}

/** Siegmund's ν(x), the discount for seeing a process only at whole rows, to within a few percent. */
function discreteness(x: number): number {
  return x < 2 ? Math.exp(-0.583 * x) : 2 / (x * x + 2.5 * Math.exp(-0.25 * (x - 2) ** 2));
}

/**
 * How many independent tests a scan of one window amounts to, at this height (James, James and
 * Siegmund, "Tests for a change-point"). The integral runs over the log odds of the split's place.
 */
function testsInScan(length: number, gain: number, degrees: number): number {
  const step = Math.log(2 * length - 1) / INTEGRATION_STEPS;
  let halfIntegral = 0;
  for (let i = 0; i < INTEGRATION_STEPS; i++) {
    const share = 1 / (1 + Math.exp((i + 0.5) * step));
    halfIntegral += step * discreteness(Math.sqrt(gain / (length * share * (1 - share))));
  }
  // The expansion holds only in the tail; the floor keeps it cautious below that.
  const excess = Math.max(gain - degrees, 2 * Math.sqrt(degrees));
  return Math.min(length - 1, 1 + (halfIntegral * excess * (excess + 2)) / (excess + degrees));
}

/**
 * The chance that a series with no change offers so large a gain, wherever it is looked for. A
 * change with neighbours also pays for the search for them, as one of all the episodes as short as
 * its shorter side, at one of all the lengths. `searches` counts other things that were scanned alike, such as columns.
 */
export function searchedPValue(change: SearchedChange, searches = 1): number {
  const { start, index, end, rows, gain, degrees, noiseDegrees } = change;
  if (!(gain > 0 && degrees > 0)) return 1;
  const episodes = (rows / Math.min(index - start, end - index)) * Math.log(rows);
  const windows = end - start === rows ? 1 : episodes;
  // Small gains among many windows are certain, by a bound on the normal tail, which is the lightest.
  const leastTail = (0.79 * Math.exp(-gain / 2)) / (1 + Math.sqrt(gain));
  if (degrees >= 1 && searches * windows * leastTail > CERTAIN_COUNT) return 1;
  const tests = searches * windows * testsInScan(end - start, gain, degrees);
  const tail = noiseDegrees
    ? fisherTail(gain / degrees, degrees, noiseDegrees)
    : chiSquaredTail(gain, degrees);
  return -Math.expm1(tests * Math.log1p(-tail));
}
