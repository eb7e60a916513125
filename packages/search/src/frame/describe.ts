import { type Change, type SegmentParameters, type Series } from "@breakline/core";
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
  const changes: Change[] = [];
  const parameters: SegmentParameters[] = [];
  let total = 0;
  for (let i = 0, previousStart = 0, previousCost = 0; i <= changePoints.length; i++) {
    const start = i > 0 ? changePoints[i - 1] : 0;
    const end = i < changePoints.length ? changePoints[i] : rows;
    const own = cost.evaluate(start, end);
    if (i > 0) {
      const saving = cost.evaluate(previousStart, end) - previousCost - own;
      const isTentative = Math.min(start - previousStart, end - start) < FIRM_ROWS;
      const score = saving / (cost.penaltyScale ?? 1);
      changes.push({ index: start, score, tentative: isTentative || undefined });
    }
    parameters.push(cost.fit?.(start, end) ?? summariseSegment(series, start, end));
    total += own + lengthTerms[end - start];
    previousStart = start;
    previousCost = own;
  }
  return { changes, parameters, cost: total };
}
