// A steady cycle whose period is nearly a whole number of rows is sampled at slowly drifting points,
// so that close cycles are the most alike and every split scores well. This tells that from a change.
import { dot } from "@breakline/core-linalg/internal";
import { correlationsWith, exclusionGap } from "./neighbours.js";
import { centredSubsequence } from "./subsequences.js";

const QUERIES = 24;
/** A split is the work of sampling where less than this share of the sides' difference is left. */
const LEAST_SHARE_LEFT = 0.4;
/** Sampling explains nothing where even the shifted matches are poorer than this correlation. */
const LEAST_CORRELATION = 0.9;

type Range = readonly [from: number, to: number];

/** The correlation of two subsequences where the second may shift by part of a row, along its slope. */
function shiftedCorrelation(
  values: Float64Array,
  start: number,
  other: number,
  width: number,
): number {
  const [query, before, match, after] = [start, other - 1, other, other + 1].map((at) =>
    centredSubsequence(values, at, width),
  );
  const slope = after.map((value, i) => value - before[i]);
  const along = dot(slope, match) / dot(match, match);
  const across = slope.map((value, i) => value - along * match[i]);
  const explained = (basis: Float64Array): number =>
    dot(query, basis) ** 2 / dot(basis, basis) || 0;
  return Math.sqrt((explained(match) + explained(across)) / dot(query, query));
}

/** The best match inside the range, not at its ends, and not a trivial one. */
function nearestIn(
  correlations: Float64Array,
  [from, to]: Range,
  start: number,
  gap: number,
): number {
  let best = -1;
  for (let at = from + 1, highest = -Infinity; at < to - 1; at++) {
    if (correlations[at] <= highest || Math.abs(at - start) < gap) continue;
    highest = correlations[at];
    best = at;
  }
  return best;
}

/** Whether the shorter side matches the other once subsequences may shift by part of a row. */
export function isSamplingPhase(
  columns: readonly Float64Array[],
  split: number,
  width: number,
): boolean {
  const count = columns[0].length - width + 1;
  const left: Range = [0, split - width + 1];
  const right: Range = [split, count];
  const [own, other] = 2 * split < count ? [left, right] : [right, left];
  const starts = Array.from({ length: QUERIES }, (_, i) =>
    Math.floor(own[0] + ((i + 0.5) * (own[1] - own[0])) / QUERIES),
  );
  let wholeRowGap = 0;
  let shiftedGap = 0;
  let margin = 0;
  correlationsWith(columns, width, starts, (correlations, start) => {
    const [near, far] = [own, other].map((side) =>
      nearestIn(correlations, side, start, exclusionGap(width)),
    );
    if (near < 0 || far < 0) return;
    wholeRowGap += Math.max(0, correlations[near] - correlations[far]);
    for (const values of columns) {
      const across = shiftedCorrelation(values, start, far, width);
      shiftedGap += shiftedCorrelation(values, start, near, width) - across;
      margin += across - LEAST_CORRELATION;
    }
  });
  return margin > 0 && shiftedGap < LEAST_SHARE_LEFT * wholeRowGap;
}
