/** Drops changes within `reach` rows of either end, and replaces each close chain by its middle. */
export function trimChanges(
  changePoints: readonly number[],
  rows: number,
  reach: number,
): number[] {
  const inner = changePoints.filter((index) => index > reach && index < rows - reach);
  const merged: number[] = [];
  for (let first = 0, last = 0; last < inner.length; last++) {
    if (inner[last + 1] - inner[last] <= reach) continue;
    merged.push(Math.floor((inner[first] + inner[last]) / 2));
    first = last + 1;
  }
  return merged;
}
