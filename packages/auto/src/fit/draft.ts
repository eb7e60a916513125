import { countBelow } from "@breakline/core-stats/internal";
import { TUNING } from "../tuning.js";
import { chooseOutline, type Choice } from "./choose.js";
import { pricesAt, type Rules } from "./criterion.js";
import { Outline } from "./outline.js";
import type { Signal } from "./signal.js";
import { frequentSteps, jumps, mergeChanges, stepsWithin } from "./steps.js";

/** The changes that a signal may have, before they are tested. */
export interface Draft extends Choice {
  /** Those that shape the picture. */
  readonly inPicture: ReadonlySet<number>;
  /** Those at which one row jumps, so that their place is certain. */
  readonly sharp: ReadonlySet<number>;
  /** Those that come often, and stand together: each one dropped would bury its neighbours. */
  readonly frequent: ReadonlySet<number>;
}

/**
 * The fewest rows that a signal counts for. Noise that comes and goes many times reads as noise,
 * but a path that wanders only a few times across the plot reads as a picture.
 */
function pictureRows(signal: Signal): number {
  const { effectiveRows, dependence } = new Outline(signal, [], 0);
  // Noise that overshoots forgets sooner than its first autocorrelation says.
  const swings = Math.max(effectiveRows, signal.rows / dependence.inflation);
  return TUNING.pictureRows * Math.min(1, (TUNING.pictureSwings / swings) ** 2);
}

/** The changes that shape the picture. The rows count for at least `leastRows`, where given. */
export function sketch(signal: Signal, rules: Rules, leastRows?: number): Draft {
  rules.tick();
  const choice = chooseOutline(signal, signal.variance, leastRows ?? pictureRows(signal), rules);
  return {
    ...choice,
    inPicture: new Set(choice.outline.changePoints),
    sharp: new Set(),
    frequent: new Set(),
  };
}

/** Adds the abrupt steps, and the slopes, that are too small to shape the picture. */
export function addDetail(draft: Draft, rules: Rules): Draft {
  rules.tick();
  const { signal, changePoints, slopePrice } = draft.outline;
  const sharp = jumps(signal);
  const frequent = frequentSteps(draft.outline, rules);
  const within = frequent.length > 0 ? [] : stepsWithin(draft.outline, rules);
  const all = mergeChanges([sharp, frequent, changePoints, within], signal.rows, rules);
  const fine = draft.outline.recut(all, 0);
  const effectiveRows = fine.effectiveRows;
  const unit = (fine.variance * signal.rows) / effectiveRows;
  const finePrice = unit * pricesAt(signal.rows, rules).change;
  const outline = draft.outline.recut(all, Math.min(slopePrice, finePrice));
  // A step that displaced a change of the picture takes over its part there.
  const isNearPicture = (index: number): boolean =>
    changePoints[countBelow(changePoints, index - rules.minSize + 1)] < index + rules.minSize;
  const inPicture = new Set([...draft.inPicture, ...all.filter(isNearPicture)]);
  return { ...draft, outline, inPicture, sharp: new Set(sharp), frequent: new Set(frequent) };
}
