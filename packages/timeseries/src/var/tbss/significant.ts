import { rowOf } from "@breakline/core-linalg/internal";
import { chiSquaredTail } from "@breakline/core-stats";
import type { Moments } from "@breakline/solvers";
import { refitSupport, residualSquares, supportOf } from "@breakline/solvers/internal";
import { copyOf, relax } from "../shared/sparse/model.js";
import type { SegmentFit, SegmentModel } from "../shared/problem.js";

const FALSE_DISCOVERY_RATE = 0.02;
/** Each pair of coefficients takes a refit of its row, so denser rows are left as they are. */
const MOST_TESTED = 20;

/**
 * The p-values of one row's selected coefficients, from what dropping each costs once the weaker ones
 * have gone. Tested all at once, two correlated predictors would each make the other look idle.
 */
function backwardPValues(moments: Moments, i: number, fitted: Float64Array): Map<number, number> {
  const support = new Set(supportOf(fitted));
  if (support.size > Math.min(MOST_TESTED, moments.rows / 2))
    return new Map([...support].map((j) => [j, 0]));
  const row = fitted.slice();
  let squares = residualSquares(moments, i, row);
  const variance = Math.max(1e-12, squares / (moments.rows - support.size));
  const pValues = new Map<number, number>();
  for (let least = 1; support.size > 0;) {
    const trials = [...support].map((j) => ({
      j,
      without: refitSupport(moments, i, row.with(j, 0)),
    }));
    const { j, without } = trials.reduce((a, b) => (b.without < a.without ? b : a));
    // One that outlasts another is kept whenever that one is.
    least = Math.min(least, chiSquaredTail(Math.max(0, without - squares) / variance, 1));
    pValues.set(j, least);
    support.delete(j);
    row[j] = 0;
    squares = without;
  }
  return pValues;
}

function pValuesOf(moments: Moments, { transition }: SegmentFit): { cell: number; p: number }[] {
  return Array.from({ length: transition.rows }, (_, i) =>
    [...backwardPValues(moments, i, rowOf(transition, i))].map(([j, p]) => ({
      cell: i * transition.columns + j,
      p,
    })),
  ).flat();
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
