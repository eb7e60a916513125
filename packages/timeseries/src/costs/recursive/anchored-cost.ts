// A full fit for each segment that a search asks about would take time quadratic in the rows. So a
// segment borrows the fit of an anchor, a slightly shorter segment on a grid, and corrects it by one
// scoring step, from running totals. Anchors depend on nothing else, so costs are repeatable.
import type { Recursion, RecursiveModel } from "./model.js";
import { Scorer } from "./scoring.js";

/** An anchor spans from this many grid steps to twice as many. */
const GRID_STEPS = 6;
/** Rows after which the recursion is taken to have forgotten where it started. */
const RUN_IN = 40;
/** A step that promises more -2 log-likelihood than this is taken in full. */
const TRUSTED_GAIN = 2;
const TOLERANCE = 0.01;
const MOST_CELLS_KEPT = 2 ** 23;

interface Anchor {
  readonly parameters: Float64Array;
  /** The running totals from row `first` on. */
  readonly record: Float64Array;
  readonly first: number;
}

export function anchoredCost(
  model: RecursiveModel,
  recordOf: Recursion["record"],
  rows: number,
): (start: number, end: number) => number {
  const scorer = new Scorer(model);
  const anchors = new Map<number, Anchor>();
  let cellsKept = 0;

  function anchorOf(start: number, end: number): Anchor {
    const level = Math.max(0, Math.floor(Math.log2((end - start) / GRID_STEPS)));
    const step = 2 ** level;
    const [from, to] = [Math.ceil(start / step) * step, Math.floor(end / step) * step];
    const key = (from * (rows + 1) + to) * 32 + level;
    const known = anchors.get(key);
    if (known) return known;

    const { parameters } = scorer.fit(from, to, TOLERANCE);
    const first = Math.max(model.skipped, from - step);
    const record = recordOf(parameters, first, Math.min(rows, to + step), model.initial(from, to));
    cellsKept += record.length;
    for (const [oldKey, old] of anchors) {
      if (cellsKept <= MOST_CELLS_KEPT) break;
      cellsKept -= old.record.length;
      anchors.delete(oldKey);
    }
    const anchor = { parameters, record, first };
    anchors.set(key, anchor);
    return anchor;
  }

  return (start, end) => {
    const { parameters, record, first } = anchorOf(start, end);
    const joint = Math.min(end, start + RUN_IN);
    const totals = model.totals(parameters, start, joint, model.initial(start, end));
    const size = totals.length;
    const [low, high] = [(joint - first - 1) * size, (end - first - 1) * size];
    for (let at = 0; at < size; at++) totals[at] += record[high + at] - record[low + at];

    const length = end - start;
    const borrowed = model.deviance(totals[0], length);
    let fall = scorer.step(parameters, totals);
    for (let damping = 0.01; !(fall >= 0) && damping < 1000; damping *= 10) {
      fall = scorer.step(parameters, totals, damping);
    }
    const corrected = fall >= 0 ? model.deviance(totals[0] - fall, length) : borrowed;
    if (borrowed - corrected <= TRUSTED_GAIN) return corrected;
    return model.deviance(scorer.climb(parameters, start, end, 5 * TOLERANCE).loss, length);
  };
}
