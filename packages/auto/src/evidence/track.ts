import { dropWeakest, rescale } from "@breakline/core-stats/internal";
import { pricesAt, type Rules } from "../fit/criterion.js";
import { smoothOut, type Smoothed } from "../fit/curve.js";
import { addDetail, sketch, type Draft } from "../fit/draft.js";
import { Outline } from "../fit/outline.js";
import { times } from "../fit/rows.js";
import { isSloped, type Signal } from "../fit/signal.js";
import { FIRM_LEVEL, TUNING } from "../tuning.js";
import { besideCurve, judgeOf, type Verdict } from "./judge.js";
import { locateChanges, type Location } from "./locate.js";

/** A change in one signal. */
export interface Finding extends Verdict, Location {
  readonly prominence: number;
}

/** A signal with its final changes. */
export interface Track {
  /** Of the signal less its `curvature`. */
  readonly outline: Outline;
  readonly curvature?: Float64Array;
  readonly findings: readonly Finding[];
  /** How many changes shaped the picture, but were too small to tell from drift. */
  readonly lostInDrift?: number;
}

/** The share of the signal's variation that a change explains, given its neighbours. */
export function prominenceOf(outline: Outline, start: number, index: number, end: number): number {
  const { signal, slopePrice } = outline;
  const [left, right] = [
    signal.line(start, index, slopePrice),
    signal.line(index, end, slopePrice),
  ];
  const whole = signal.line(start, end, isSloped(left) || isSloped(right) ? 0 : Infinity);
  const share = (whole.error - left.error - right.error) / signal.cost(0, signal.rows, Infinity);
  return Math.min(1, Math.max(0, share)) || 0;
}

/** How a draft's changes are to be weighed. */
export interface Terms {
  /** What a change needs to be listed though chance could have made it: a share, and rows a side. */
  readonly leastProminence: number;
  readonly leastRows: number;
  /** Each row's, where the noise changes in size. Prominence is still that in the plain picture. */
  readonly precisions?: Float64Array;
}

/** An outline, with the verdict on each change by its row. */
interface Judged extends Smoothed {
  readonly verdicts: ReadonlyMap<number, Verdict>;
}

/** Drops, weakest first, the changes that are neither significant nor prominent in the picture. */
function prune(
  draft: Draft,
  picture: Outline,
  terms: Terms,
  rules: Rules,
): Pick<Judged, "outline" | "verdicts"> {
  const { outline, inPicture, effectiveRows } = draft;
  const verdicts = new Map<number, Verdict>();
  if (outline.changes === 0) return { outline, verdicts };
  rules.tick();
  const { verdict, forTails } = judgeOf(outline, rules);
  const { signal, slopePrice, variance } = picture.recut(outline.changePoints);
  const left = Math.min(1, variance / signal.variance);
  const leastGain = pricesAt(effectiveRows, rules).change;
  function isProminent(start: number, index: number, end: number): boolean {
    if (Math.min(index - start, end - index) < terms.leastRows) return false;
    const prominence = prominenceOf(picture, start, index, end);
    // It must stand out from the noise where it is, which may be louder than elsewhere.
    const errors =
      signal.line(start, index, slopePrice).error + signal.line(index, end, slopePrice).error;
    const loudness = Math.max(1, errors / (end - start) / variance);
    const gain = effectiveRows * Math.log1p(prominence / (loudness * left + TUNING.unseenShare));
    return prominence >= terms.leastProminence && forTails(gain, start, index, end) > leastGain;
  }
  function merit(start: number, index: number, end: number): number {
    const own = verdict(start, index, end);
    verdicts.set(index, own);
    if (own.pValue <= FIRM_LEVEL || draft.frequent.has(index)) return 1;
    // Details go first, since they take from the prominence of the changes about them.
    if (!inPicture.has(index)) return -2 - 1 / (1 + own.gain);
    return isProminent(start, index, end) ? 1 : prominenceOf(picture, start, index, end) - 1;
  }
  return {
    outline: outline.recut(dropWeakest(outline.changePoints, signal.rows, merit, 0)),
    verdicts,
  };
}

/** A fresh draft with weighted rows, since changes found so far may be the noise of the loudest stretch. */
function weighted(signal: Signal, precisions: Float64Array, rules: Rules): Draft {
  let meanVariance = 0;
  for (let row = 0; row < signal.rows; row++) meanVariance += 1 / precisions[row] / signal.rows;
  const weights = times(rescale(precisions, 0, 1 / meanVariance), signal.weights);
  return addDetail(sketch(signal.with({ weights }), rules), rules);
}

function verdictOn({ outline, verdicts, leads }: Judged, i: number, rules: Rules): Verdict {
  const index = outline.changePoints[i];
  const own = verdicts.get(index) ?? { gain: 0, pValue: 1 };
  return besideCurve(own, outline, i, leads.get(index) ?? Infinity, rules);
}

/** Lines along a curve leave what looks like drift, which can bury a step that is plain about the curve. */
function stepOnCurve(tested: Outline, rules: Rules): Judged | undefined {
  const smoothed = smoothOut(tested, rules);
  const { outline, curvature } = smoothed;
  if (!curvature || outline.changes !== 1) return undefined;
  if (outline.effectiveRows < TUNING.whiteRowShare * outline.signal.rows) return undefined;
  const [index] = outline.changePoints;
  const verdict = judgeOf(outline, rules).verdict(0, index, outline.signal.rows);
  const judged = { ...smoothed, verdicts: new Map([[index, verdict]]) };
  return verdictOn(judged, 0, rules).pValue <= FIRM_LEVEL ? judged : undefined;
}

/** Tests a draft's changes, lets smooth curves compete with them, and places those that stand. */
export function settle(proposed: Draft, terms: Terms, rules: Rules): Track {
  const picture = proposed.outline;
  const tested = terms.precisions ? weighted(picture.signal, terms.precisions, rules) : proposed;
  const { outline: pruned, verdicts } = prune(tested, picture, terms, rules);
  const isFirm = (index: number): boolean => (verdicts.get(index)?.pValue ?? 1) <= FIRM_LEVEL;
  const stepped =
    pruned.changes < tested.outline.changes ? stepOnCurve(tested.outline, rules) : undefined;
  // A curve can absorb drift, so the changes beside one keep the verdicts that they had without it.
  const judged = stepped ?? { ...smoothOut(pruned, rules, isFirm, tested.frequent), verdicts };
  const { outline, curvature } = judged;
  const findings = locateChanges({ ...tested, outline }, rules).map((location, i) => ({
    ...location,
    ...verdictOn(judged, i, rules),
    prominence: prominenceOf(picture, outline.edge(i), outline.edge(i + 1), outline.edge(i + 2)),
  }));
  const placed = findings.map(({ index }) => index);
  const { values, resolution } = outline.signal;
  const final = terms.precisions
    ? new Outline(
        curvature ? picture.signal.with({ values, resolution }) : picture.signal,
        placed,
        outline.slopePrice,
      )
    : outline.recut(placed);
  const lostInDrift = Math.max(0, proposed.inPicture.size - (stepped?.outline ?? pruned).changes);
  return { outline: final, curvature, findings, lostInDrift };
}
