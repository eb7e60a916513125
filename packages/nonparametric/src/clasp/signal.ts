import { createRandom } from "@breakline/core-stats";
import { clipOutliers } from "@breakline/core-stats/internal";

/** A value this many times the usual range away is still the whole shape of its subsequences. */
const OUTLIER_RANGES = 10;
/** As a share of the mean step between rows. */
const DITHER = 1e-3;

/**
 * A column in units of its mean step, with a trace of fixed noise. That is the floor under the sd of
 * a constant subsequence, and it breaks ties between equal ones at random and not by their place.
 */
export function toSignal(raw: Float64Array): Float64Array {
  const values = clipOutliers(raw, OUTLIER_RANGES);
  let step = 0;
  for (let i = 1; i < values.length; i++)
    step += Math.abs(values[i] - values[i - 1]) / values.length;
  const random = createRandom(1);
  return values.map((value) => (value - values[0]) / (step || 1) + DITHER * random.normal());
}
