import type { Detection } from "@breakline/core";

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

/** Benjamini and Hochberg's adjustment: the least false discovery rate at which each is kept. */
export function adjustPValues(pValues: readonly (number | undefined)[]): (number | undefined)[] {
  const tested = pValues.flatMap((pValue, position) =>
    pValue === undefined ? [] : [{ pValue, position }],
  );
  tested.sort((a, b) => b.pValue - a.pValue);
  const adjusted = [...pValues];
  let least = 1;
  tested.forEach(({ pValue, position }, above) => {
    least = Math.min(least, (pValue * tested.length) / (tested.length - above));
    adjusted[position] = least;
  });
  return adjusted;
}
