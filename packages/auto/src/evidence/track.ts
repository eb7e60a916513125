import { dropWeakest, rescale } from "@breakline/core-stats/internal";
import { pricesAt, type Rules } from "../fit/criterion.js";
import { smoothOut } from "../fit/curve.js";
import { addDetail, type Draft } from "../fit/draft.js";
import { Outline } from "../fit/outline.js";
import { times } from "../fit/rows.js";
import { isSloped } from "../fit/signal.js";
import { FIRM_LEVEL, TUNING } from "../tuning.js";
import { judgeOf, type Verdict } from "./judge.js";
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
  readonly leastProminence?: number;
  /** Each row's, where the noise changes in size. They serve the tests, and leave the picture as it is. */
  readonly precisions?: Float64Array;
}

/** Drops, weakest first, the changes that are neither significant nor prominent. */
function prune(draft: Draft, picture: Outline, least: number, rules: Rules): [Draft, Verdict[]] {
  const { outline, inPicture, effectiveRows } = draft;
  const { signal, changePoints } = outline;
  if (changePoints.length === 0) return [draft, []];
  rules.tick();
  const { verdict, forTails } = judgeOf(outline, rules);
  const current = picture.recut(changePoints);
  const left = Math.min(1, current.variance / picture.signal.variance);
  const leastGain = pricesAt(effectiveRows, rules).change;
  function isProminent(start: number, index: number, end: number): boolean {
    const prominence = prominenceOf(picture, start, index, end);
    const [from, to] = index - start < end - index ? [start, index] : [index, end];
    // A level that lasts less than one point of the picture is a spike in it.
    if (!rules.stepsOnly && to - from < signal.rows / TUNING.pictureRows) return false;
    // It must stand out from the noise where it is, which may be louder than elsewhere.
    const errors =
      picture.signal.line(start, index, picture.slopePrice).error +
      picture.signal.line(index, end, picture.slopePrice).error;
    const loudness = Math.max(1, errors / (end - start) / current.variance);
    const gain = effectiveRows * Math.log1p(prominence / (loudness * left + TUNING.unseenShare));
    return prominence >= least && forTails(gain, start, index, end) > leastGain;
  }
  const verdicts = new Map<number, Verdict>();
  function merit(start: number, index: number, end: number): number {
    const own = verdict(start, index, end);
    verdicts.set(index, own);
    if (own.pValue <= FIRM_LEVEL) return 1;
    // Details go first, since they take from the prominence of the changes about them.
    if (!inPicture.has(index)) return -2 - 1 / (1 + own.gain);
    return isProminent(start, index, end) ? 1 : prominenceOf(picture, start, index, end) - 1;
  }
  const kept = dropWeakest(changePoints, signal.rows, merit, 0);
  const pruned = { ...draft, outline: outline.recut(kept) };
  return [pruned, kept.flatMap((index) => verdicts.get(index) ?? [])];
}

/** The draft with weighted rows, and with the steps that then show in its quiet stretches. */
function weighted(draft: Draft, precisions: Float64Array, rules: Rules): Draft {
  const { signal, changePoints, slopePrice } = draft.outline;
  let meanVariance = 0;
  for (let row = 0; row < signal.rows; row++) meanVariance += 1 / precisions[row] / signal.rows;
  const weights = times(rescale(precisions, 0, 1 / meanVariance), signal.weights);
  const outline = new Outline(signal.with({ weights }), changePoints, slopePrice);
  return addDetail({ ...draft, outline }, rules);
}

/** Tests a draft's changes, lets smooth curves compete with them, and places those that stand. */
export function settle(
  proposed: Draft,
  rules: Rules,
  { leastProminence = TUNING.leastProminence, precisions }: Terms = {},
): Track {
  const picture = proposed.outline;
  const tested = precisions ? weighted(proposed, precisions, rules) : proposed;
  let [pruned, verdicts] = prune(tested, picture, leastProminence, rules);
  let { outline, curvature } = smoothOut(
    pruned.outline,
    rules,
    (i) => verdicts[i].pValue <= FIRM_LEVEL,
  );
  // Lines along a curve leave what looks like drift, and can bury a step on it.
  const stepped =
    pruned.outline.changes < tested.outline.changes ? smoothOut(tested.outline, rules) : undefined;
  if (
    stepped?.curvature &&
    stepped.outline.changes === 1 &&
    stepped.outline.effectiveRows > TUNING.whiteRowShare * outline.signal.rows
  ) {
    const judged = prune({ ...tested, outline: stepped.outline }, picture, Infinity, rules);
    if (judged[1].length > 0) [[pruned, verdicts], { outline, curvature }] = [judged, stepped];
  }
  // A curve can absorb drift, so the changes beside one keep the verdicts that they had without it.
  const stands = new Set(outline.changePoints);
  const kept = verdicts.filter((_, i) => stands.has(pruned.outline.changePoints[i]));
  const { bounds } = outline;
  const findings = locateChanges({ ...pruned, outline }, rules).map((location, i) => ({
    ...location,
    ...kept[i],
    prominence: prominenceOf(picture, bounds[i][0], bounds[i][1], bounds[i + 1][1]),
  }));
  const { weights } = picture.signal;
  const signal = curvature && precisions ? outline.signal.with({ weights }) : picture.signal;
  const lostInDrift = Math.max(0, proposed.inPicture.size - pruned.outline.changes);
  const placed = findings.map(({ index }) => index);
  const final = precisions
    ? new Outline(signal, placed, outline.slopePrice)
    : outline.recut(placed);
  return { outline: final, curvature, findings, lostInDrift };
}
