import { meanAndSd, type PreparedCost } from "@breakline/core";
import { chiSquaredTail, chiSquaredUpperQuantile } from "@breakline/core-stats";
import { mean } from "@breakline/costs";
import type { Track } from "../column/track.js";
import type { Rules } from "../signal/rules.js";
import { segment, splitProfile } from "../signal/search.js";

/** Where nothing changes, the pooled gain is about offset + scale · χ²(degrees). */
interface NullLaw {
  readonly offset: number;
  readonly scale: number;
  readonly degrees: number;
}

/**
 * The gain of a split has the same law as one row's squared length, whatever the correlations. The
 * mean and variance of those lengths bound the largest eigenvalue, which sets the tail.
 */
function nullLaw(remainders: readonly Float64Array[]): NullLaw {
  const lengths = new Float64Array(remainders[0].length);
  for (const values of remainders) {
    for (let row = 0; row < values.length; row++) lengths[row] += values[row] * values[row];
  }
  const [trace, sd] = meanAndSd(lengths);
  const squaredEigenvalues = Math.max(trace, (sd * sd) / 2, 1);
  const scale = Math.max(1, Math.sqrt(squaredEigenvalues - trace));
  const degrees = squaredEigenvalues / (scale * scale);
  return { offset: trace - scale * degrees, scale, degrees };
}

/** Finds shifts too small to see in any one column, from the sum of all columns' gains. */
export function pooledTrack(remainders: readonly Float64Array[], rules: Rules): Track {
  const rows = remainders[0].length;
  const columns = remainders.map((values) => ({ name: "remainder", values }));
  const squaredError = mean({ noise: 1 }).prepare({ rows, columns });
  const { offset, scale, degrees } = nullLaw(remainders);
  // Each segment pays what a split gains on average, so that screening sees only the excess.
  const toll = offset / scale + degrees;
  const cost: PreparedCost = {
    minSize: 1,
    parameterCount: 1,
    splittingNeverRaises: false,
    slack: toll,
    evaluate: (start, end) => squaredError.evaluate(start, end) / scale + toll,
  };
  const search = { cost, rows, minSize: rules.minSize };
  const threshold = chiSquaredUpperQuantile(chiSquaredTail(rules.changePrice + 2, 1), degrees);
  return {
    changePoints: segment(search, Math.max(threshold - degrees, rules.changePrice)),
    assess: (start, _, end) => ({
      ...splitProfile(search, start, end),
      unchanged: cost.evaluate(start, end) + degrees,
      aspects: ["level"],
      degrees,
    }),
  };
}
