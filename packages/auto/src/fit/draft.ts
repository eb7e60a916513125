import { countBelow } from "@breakline/core-stats/internal";
import { TUNING } from "../tuning.js";
import { pricesAt, type Rules } from "./criterion.js";
import { LineSums } from "./line-sums.js";
import { chooseOutline, effectiveRowsLeft, outlineAt, type Choice } from "./outline.js";
import type { Signal } from "./signal.js";
import { frequentSteps, jumps, mergeChanges, stepsWithin } from "./steps.js";

/** The changes that a signal may have, before they are tested. */
export interface Draft extends Choice {
  /** Those that shape the picture. */
  readonly inPicture: ReadonlySet<number>;
  /** Those at which one row jumps, so that their place is certain. */
  readonly sharp: ReadonlySet<number>;
}

/**
 * The fewest rows that a signal counts for. Noise that comes and goes many times reads as noise,
 * but a path that wanders only a few times across the plot reads as a picture.
 */
function pictureRows(sums: LineSums): number {
  const swings = effectiveRowsLeft(outlineAt(sums, [], 0));
  return TUNING.pictureRows * Math.min(1, (TUNING.pictureSwings / swings) ** 2);
}

/** The changes that shape the picture. The rows count for at least `leastRows`, where given. */
export function sketch(signal: Signal, rules: Rules, leastRows?: number): Draft {
  rules.tick();
  const sums = new LineSums(signal);
  const variance = sums.cost(0, sums.rows, Infinity) / sums.rows;
  const choice = chooseOutline(sums, variance, leastRows ?? pictureRows(sums), rules);
  return { ...choice, inPicture: new Set(choice.outline.changePoints), sharp: new Set() };
}

/** Adds the abrupt steps, and the slopes, that are too small to shape the picture. */
export function addDetail(draft: Draft, rules: Rules): Draft {
  rules.tick();
  const { sums, changePoints, slopePrice } = draft.outline;
  const sharp = jumps(sums.signal);
  const frequent = frequentSteps(draft.outline, rules);
  const within = frequent.length > 0 ? [] : stepsWithin(draft.outline, rules);
  const all = mergeChanges([sharp, frequent, changePoints, within], sums.rows, rules);
  const fine = outlineAt(sums, all, 0);
  const effectiveRows = effectiveRowsLeft(fine);
  const unit = (fine.variance * sums.rows) / effectiveRows;
  const finePrice = unit * pricesAt(sums.rows, rules).change;
  const outline = outlineAt(sums, all, Math.min(slopePrice, finePrice));
  // A step that displaced a change of the picture takes over its part there.
  const isNearPicture = (index: number): boolean =>
    changePoints[countBelow(changePoints, index - rules.minSize + 1)] < index + rules.minSize;
  const inPicture = new Set([...draft.inPicture, ...all.filter(isNearPicture)]);
  return { ...draft, outline, inPicture, sharp: new Set(sharp) };
}
