import { segmentBounds, type Change, type SegmentParameters, type Series } from "@breakline/core";
import { summariseSegment } from "@breakline/core/internal";
import type { Problem } from "../problem.js";

/** A change with fewer rows than this on one side may as well be an outlier. */
export const FIRM_ROWS = 5;

export interface Description {
  readonly changes: Change[];
  readonly parameters: SegmentParameters[];
  /** With length terms, and without the penalty. */
  readonly cost: number;
}

/** Fits each segment. A change's score is what it saves between its neighbours, in -2 log-likelihood. */
export function describeSegmentation(
  series: Series,
  { rows, cost, lengthTerms }: Problem,
  changePoints: readonly number[],
): Description {
  const segments = segmentBounds(changePoints, rows);
  const costs = segments.map(([start, end]) => cost.evaluate(start, end));
  const changes = changePoints.map((index, i) => {
    const [start, end] = [segments[i][0], segments[i + 1][1]];
    const score = (cost.evaluate(start, end) - costs[i] - costs[i + 1]) / (cost.penaltyScale ?? 1);
    const isTentative = Math.min(index - start, end - index) < FIRM_ROWS;
    return { index, score, tentative: isTentative || undefined };
  });
  return {
    changes,
    parameters: segments.map(
      ([start, end]) => cost.fit?.(start, end) ?? summariseSegment(series, start, end),
    ),
    cost: segments.reduce(
      (total, [start, end], i) => total + costs[i] + lengthTerms[end - start],
      0,
    ),
  };
}
