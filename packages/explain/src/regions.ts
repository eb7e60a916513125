import type { Context } from "@breakline/core";
import { slopeTwoSample } from "@breakline/nonparametric";
import type { RegionExplanation } from "./explanation.js";
import type { Sides } from "./segments.js";

/** Enough to show any region that holds a percent of the rows, in about a second. */
const CLUSTERING = { components: 4, sampleSize: 4000, starts: 1000 };
/** Beyond this many rows, shuffles are as few as the level allows. */
const LONG = 20_000;

export function compareRegions(
  [before, after]: Sides,
  { alpha, kinds, scan }: { alpha: number; kinds: number; scan: boolean },
  context: Context,
): RegionExplanation {
  const fewest = Math.ceil((2 * kinds) / alpha);
  const { columns, regions, warnings } = slopeTwoSample(before, after, {
    ...CLUSTERING,
    scan,
    alpha: alpha / kinds,
    permutations: before.rows + after.rows > LONG ? fewest : Math.max(fewest, 1999),
    seed: context.seed,
    onProgress: context.progress,
  });
  for (const { code, message } of warnings) if (code === "ties") context.warn(code, message);
  return {
    columns,
    scanned: scan,
    moves: regions.map(({ type, centre, counts, z, adjustedPValue }) => ({
      type,
      centre,
      before: counts[0] / before.rows,
      after: counts[1] / after.rows,
      statistic: -z,
      pValue: Math.min(1, kinds * adjustedPValue),
    })),
  };
}
