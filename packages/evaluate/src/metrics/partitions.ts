import { segmentBounds } from "@breakline/core";
import { mean } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { annotatorLists, checkRows, tidyChangePoints } from "./change-points.js";
import type { ChangePoints, Truth } from "./change-points.js";

/** The segments of two segmentations, by length, and the rows shared by each pair that meets. */
interface Comparison {
  readonly trueSizes: readonly number[];
  readonly foundSizes: readonly number[];
  readonly overlaps: readonly { trueSegment: number; foundSegment: number; size: number }[];
}

function compare(truth: ChangePoints, found: ChangePoints, rows: number): Comparison {
  const overlaps = [];
  let trueSegment = 0;
  let foundSegment = 0;
  for (let start = 0; start < rows;) {
    const end = Math.min(truth[trueSegment] ?? rows, found[foundSegment] ?? rows);
    overlaps.push({ trueSegment, foundSegment, size: end - start });
    if (truth[trueSegment] === end) trueSegment++;
    if (found[foundSegment] === end) foundSegment++;
    start = end;
  }
  const sizes = (points: ChangePoints): number[] =>
    segmentBounds(points, rows).map(([start, end]) => end - start);
  return { trueSizes: sizes(truth), foundSizes: sizes(found), overlaps };
}

function meanOverAnnotators(
  truth: Truth,
  found: ChangePoints,
  rows: number,
  metric: (comparison: Comparison) => number,
): number {
  checkRows(rows);
  const points = tidyChangePoints(found, "found", rows);
  return mean(annotatorLists(truth, rows).map((list) => metric(compare(list, points, rows))));
}

/** The pairs of rows that lie within one part. */
function pairsWithin(sizes: readonly number[]): number {
  return sum(sizes.map((size) => (size * (size - 1)) / 2));
}

/** The pairs of rows that only one of the two segmentations keeps together. */
function disputedPairs({ trueSizes, foundSizes, overlaps }: Comparison): number {
  // Counting them directly avoids subtracting pair counts too large for a double to hold exactly.
  const trueSeen = new Float64Array(trueSizes.length);
  const foundSeen = new Float64Array(foundSizes.length);
  let pairs = 0;
  for (const { trueSegment, foundSegment, size } of overlaps) {
    pairs += size * (trueSeen[trueSegment] + foundSeen[foundSegment]);
    trueSeen[trueSegment] += size;
    foundSeen[foundSegment] += size;
  }
  return pairs;
}

/**
 * Each true segment's best intersection over union with a found one, weighted by its length. The
 * true changes come first.
 *
 * @example
 * covering([50], [40], 100).toFixed(2); // => 0.82
 */
export function covering(truth: Truth, found: ChangePoints, rows: number): number {
  return meanOverAnnotators(truth, found, rows, ({ trueSizes, foundSizes, overlaps }) => {
    const best = new Float64Array(trueSizes.length);
    for (const { trueSegment, foundSegment, size } of overlaps) {
      const union = trueSizes[trueSegment] + foundSizes[foundSegment] - size;
      best[trueSegment] = Math.max(best[trueSegment], size / union);
    }
    return sum(best.map((share, segment) => share * trueSizes[segment])) / rows;
  });
}

/**
 * The share of pairs of rows that both segmentations keep together or both keep apart. The true
 * changes come first.
 *
 * @example
 * randIndex([50], [40], 100).toFixed(2); // => 0.82
 */
export function randIndex(truth: Truth, found: ChangePoints, rows: number): number {
  return meanOverAnnotators(truth, found, rows, (comparison) =>
    rows === 1 ? 1 : 1 - disputedPairs(comparison) / pairsWithin([rows]),
  );
}

/**
 * The Rand index rescaled so that chance scores 0 (Hubert and Arabie, "Comparing partitions"). The
 * true changes come first.
 *
 * @example
 * adjustedRandIndex([50], [40], 100).toFixed(2); // => 0.64
 */
export function adjustedRandIndex(truth: Truth, found: ChangePoints, rows: number): number {
  return meanOverAnnotators(truth, found, rows, (comparison) => {
    const disputed = disputedPairs(comparison);
    if (disputed === 0) return 1;
    const all = pairsWithin([rows]);
    const inTruth = pairsWithin(comparison.trueSizes);
    const inFound = pairsWithin(comparison.foundSizes);
    const byChance = inTruth * (1 - inFound / all) + inFound * (1 - inTruth / all);
    return 1 - disputed / byChance;
  });
}
