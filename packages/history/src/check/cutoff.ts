import { TENTATIVE } from "../judge/segment.js";

/** A few series are held to the standard of this many, so that a lone one seldom cries wolf. */
const FEWEST_SERIES = 5;

/**
 * The largest p-value that counts, given each series' smallest. The first finding must pass
 * Bonferroni's bound, which keeps false failures to `level`. Each one more lowers the bar, as in
 * Benjamini and Hochberg's rule at twice that level, with Storey's count of unchanged series.
 */
export function pValueCutoff(pValues: readonly number[], level: number): number {
  const quiet = pValues.filter((pValue) => pValue > TENTATIVE).length;
  const unchanged = Math.min(pValues.length, (quiet + 1) / (1 - TENTATIVE));
  const bound = (rank: number): number =>
    Math.min(level, (level * (2 * rank - 1)) / Math.max(FEWEST_SERIES, unchanged));
  const sorted = Float64Array.from(pValues).sort();
  return bound(Math.max(1, sorted.findLastIndex((pValue, i) => pValue <= bound(i + 1)) + 1));
}
