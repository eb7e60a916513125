import { sortOrder } from "./order.js";

/**
 * Benjamini and Hochberg's adjustment: the least false discovery rate at which each is kept. They
 * come back in the order given.
 *
 * @example
 * adjustPValues([0.01, 0.5]); // => [ 0.02, 0.5 ]
 */
export function adjustPValues(pValues: ArrayLike<number>): number[] {
  const order = sortOrder(pValues);
  const adjusted = Array.from(pValues);
  let least = 1;
  for (let rank = order.length; rank > 0; rank--) {
    least = Math.min(least, (pValues[order[rank - 1]] * order.length) / rank);
    adjusted[order[rank - 1]] = least;
  }
  return adjusted;
}
