import { invalidInput } from "@breakline/core";
import type { Transition } from "../../shared/lagged.js";

export interface TransitionScores {
  /** The shares of the true nonzero and zero coefficients that were found to be so. */
  readonly sensitivity: number;
  readonly specificity: number;
  readonly accuracy: number;
  /** Matthews' correlation of the two supports; 0 where one is all or nothing. */
  readonly matthews: number;
  /** ‖estimate − truth‖ / ‖truth‖, in the Frobenius norm. */
  readonly relativeError: number;
}

/**
 * How well the transitions of some segments were recovered. Estimates up to `threshold` count as 0.
 *
 * @example
 * compareTransitions([[[[0.5, 0], [0, 0.5]]]], [[[[0.4, 0], [0, 0]]]]).sensitivity; // => 0.5
 */
export function compareTransitions(
  truth: readonly Transition[],
  estimates: readonly Transition[],
  threshold = 0,
): TransitionScores {
  const [actual, found] = [truth.flat(3), estimates.flat(3)];
  if (actual.length !== found.length) {
    throw invalidInput(
      `There are ${actual.length} true coefficients, but ${found.length} estimated ones.`,
    );
  }
  let [hits, misses, falseHits, rejections, error, size] = [0, 0, 0, 0, 0, 0];
  actual.forEach((value, cell) => {
    const isFound = Math.abs(found[cell]) > threshold;
    if (value !== 0 && isFound) hits++;
    else if (value !== 0) misses++;
    else if (isFound) falseHits++;
    else rejections++;
    error += (found[cell] - value) ** 2;
    size += value ** 2;
  });
  const margins =
    (hits + misses) * (hits + falseHits) * (rejections + misses) * (rejections + falseHits);
  return {
    sensitivity: misses === 0 ? 1 : hits / (hits + misses),
    specificity: falseHits === 0 ? 1 : rejections / (rejections + falseHits),
    accuracy: (hits + rejections) / actual.length,
    matthews: margins && (hits * rejections - misses * falseHits) / Math.sqrt(margins),
    relativeError: error && Math.sqrt(error / size),
  };
}
