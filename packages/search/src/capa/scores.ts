// Under heavy tails or skew, two large values close together pass for an episode of high variance. So such a
// column is searched on a scale on which its normal rows are normally distributed.
import { normalCdf, normalQuantile } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { extremeLimit, medianBaseline, normalState, standardColumn } from "./baseline.js";
import type { Baseline, NormalState } from "./baseline.js";
import type { StandardColumn } from "./savings.js";

/** Scores are exact at values about this far apart in score, and linear between them. */
const KNOT_SPACING = 0.2;
/** Scores squeeze a distant episode together, and a lower floor would cut it at each dip. */
const LEAST_SCORE_VARIANCE = 0.1;

/** One column, ready for the search. */
export interface ScaledColumn {
  /** In the user's units. */
  readonly baseline: Baseline;
  /** The values in sds of the baseline, by which single anomalies are judged. */
  readonly standard: StandardColumn;
  /** The same, or their normal scores where the noise is far from normal. */
  readonly searched: StandardColumn;
}

/** Rising values of a sorted sample, each with the normal score of its middle rank. */
function scoreKnots(sorted: Float64Array): { knots: number[]; scores: number[] } {
  const { length } = sorted;
  const steps = Math.ceil(-normalQuantile(0.5 / length) / KNOT_SPACING);
  const places = Array.from({ length: 2 * steps + 1 }, (_, k) =>
    Math.min(length - 1, Math.floor(length * normalCdf((k - steps) * KNOT_SPACING))),
  );
  const knots = [...new Set(places.map((place) => sorted[place]))];
  const scores = knots.map((knot) => {
    const [first, last] = [countBelow(sorted, knot), sorted.lastIndexOf(knot)];
    return normalQuantile((first + last + 1) / (2 * length));
  });
  return { knots, scores };
}

/** The normal rows, sorted. Extreme values in a row may be a short episode, so only lone ones count. */
function normalSample(values: Float64Array, { blocks }: NormalState): Float64Array {
  const limit = extremeLimit(values.length);
  const isExtreme = (row: number): boolean => Math.abs(values[row]) > limit;
  const sample = new Float64Array(values.length);
  let size = 0;
  for (const [start, end] of blocks) {
    for (let row = start; row < end; row++) {
      const isInRun = isExtreme(row) && (isExtreme(row - 1) || isExtreme(row + 1));
      if (!isInRun) sample[size++] = values[row];
    }
  }
  return sample.subarray(0, size).sort();
}

/** Each value's normal score among the normal rows. Beyond their range it grows as a logarithm. */
function scoresAmong(values: Float64Array, state: NormalState): Float64Array {
  const { knots, scores } = scoreKnots(normalSample(values, state));
  const last = knots.length - 1;
  const range = knots[last] - knots[0];
  return values.map((value) => {
    const above = countBelow(knots, value);
    if (above === 0) return scores[0] - Math.log1p((knots[0] - value) / range);
    if (above > last) return scores[last] + Math.log1p((value - knots[last]) / range);
    const share = (knots[above] - value) / (knots[above] - knots[above - 1]);
    return scores[above] - share * (scores[above] - scores[above - 1]);
  });
}

export function scaleColumn(values: Float64Array, isPaper: boolean): ScaledColumn {
  const state = isPaper ? undefined : normalState(values);
  const baseline = state?.baseline ?? medianBaseline(values);
  const standard = standardColumn(values, baseline);
  if (!state?.isFarFromNormal) return { baseline, standard, searched: standard };
  const scores = scoresAmong(standard.values, state);
  const scored = normalState(scores).baseline;
  // Ties are those of the values, whose steps the scores make uneven.
  const varianceFloor = Math.max(standard.varianceFloor, LEAST_SCORE_VARIANCE);
  return {
    baseline: { ...baseline, autocorrelation: scored.autocorrelation },
    standard,
    searched: { ...standardColumn(scores, scored), varianceFloor },
  };
}
