import { rowOf } from "@breakline/core-linalg/internal";
import { chiSquaredTail } from "@breakline/core-stats";
import type { Moments } from "@breakline/solvers";
import { refitSupport, residualSquares, supportOf } from "@breakline/solvers/internal";
import { copyOf, relax } from "../shared/sparse/model.js";
import type { SegmentFit, SegmentModel } from "../shared/problem.js";

const FALSE_DISCOVERY_RATE = 0.02;
/** Each coefficient takes a refit of its row, so denser rows are left as they are. */
const MOST_TESTED = 30;

/** The p-value of each selected coefficient of a least-squares fit, from what dropping it costs. */
function pValuesOf(moments: Moments, { transition }: SegmentFit): { cell: number; p: number }[] {
  return Array.from({ length: transition.rows }, (_, i) => {
    const row = rowOf(transition, i);
    const support = supportOf(row);
    const isTested = support.length <= Math.min(MOST_TESTED, moments.rows / 2);
    const squares = residualSquares(moments, i, row);
    const variance = Math.max(1e-12, squares / (moments.rows - support.length));
    return support.map((j) => {
      const rise = isTested ? refitSupport(moments, i, row.with(j, 0)) - squares : Infinity;
      const p = rise < Infinity ? chiSquaredTail(Math.max(0, rise) / variance, 1) : 0;
      return { cell: i * row.length + j, p };
    });
  }).flat();
}

/** Benjamini and Hochberg's rule over all the coefficients that might have been selected. */
function keepSignificant(moments: Moments, fit: SegmentFit): SegmentFit {
  const transition = copyOf(fit.transition);
  const tested = pValuesOf(moments, fit).sort((a, b) => a.p - b.p);
  const step = FALSE_DISCOVERY_RATE / transition.data.length;
  const kept = 1 + tested.findLastIndex(({ p }, rank) => p <= step * (rank + 1));
  for (const { cell } of tested.slice(kept)) transition.data[cell] = 0;
  return { ...fit, transition: relax(moments, transition) };
}

/** A fixed price for each coefficient lets a fixed share of the null ones through, and in wide data they are many. */
export function withSignificantFits(model: SegmentModel): SegmentModel {
  return {
    ...model,
    estimate: (segments) =>
      model.estimate(segments).map((fit, k) => keepSignificant(segments[k], fit)),
  };
}
