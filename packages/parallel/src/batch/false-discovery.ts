import type { Detection } from "@breakline/core";
import { adjustPValues as adjustAll } from "@breakline/core-stats";

/**
 * A p-value for "this series has no change": its smallest, times the number of its changes.
 * Undefined where the method gives none.
 */
export function seriesPValue({ changes }: Detection): number | undefined {
  let smallest = 1;
  for (const { pValue } of changes) {
    if (pValue === undefined) return undefined;
    smallest = Math.min(smallest, pValue * changes.length);
  }
  return smallest;
}

/** Benjamini and Hochberg's adjustment, among the series that have a p-value. */
export function adjustPValues(pValues: readonly (number | undefined)[]): (number | undefined)[] {
  const adjusted = adjustAll(pValues.filter((pValue) => pValue !== undefined));
  let position = 0;
  return pValues.map((pValue) => (pValue === undefined ? undefined : adjusted[position++]));
}
