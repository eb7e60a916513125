import { countBelow } from "@breakline/core-stats/internal";
import type { Strays } from "../judge/moves.js";
import type { Candidate } from "./findings.js";

const FEWEST_SERIES = 10;
/** Strays of a size are a trait of the suite once this share of its series has had one. */
const WIDESPREAD = 0.25;
const PRECEDENT = 0.9;
/** A stray lasts no longer than this many runs. */
const LONGEST_STRAY = 2;
/** About what the search over the newest runs adds to a p-value. */
const SEARCH = 3;

/**
 * A series' first spike looks like a regression, and among many series one always has its first.
 * Where most have had such spikes, their rate is a floor for the p-value of the newest runs.
 */
export function allowForSuiteStrays(
  perSeries: readonly (readonly Candidate[])[],
  strays: readonly Strays[],
): Candidate[][] {
  const count = strays.length;
  const runs = strays.reduce((sum, each) => sum + each.runs, 0) / count;
  const [up, down] = (["up", "down"] as const).map((side) =>
    Float64Array.from(strays, (each) => each[side]).sort(),
  );
  return perSeries.map((candidates) =>
    candidates.map((candidate) => {
      const { finding, distance } = candidate;
      if (count < FEWEST_SERIES || finding.runs > LONGEST_STRAY) return candidate;
      const furthest = finding.size.difference > 0 ? up : down;
      const share = (count - countBelow(furthest, PRECEDENT * distance)) / (count + 1);
      if (share < WIDESPREAD) return candidate;
      const rate = -Math.log1p(-share) / runs;
      const pValue = Math.max(finding.pValue, Math.min(1, SEARCH * rate ** finding.runs));
      return { ...candidate, finding: { ...finding, pValue } };
    }),
  );
}
