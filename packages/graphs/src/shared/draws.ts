import { credibleSet, rowsNearest, type LocatedChange } from "@breakline/core-stats/internal";

/** Sampled sets of change points, each in rising order. */
export type ChangeDraws = readonly (readonly number[])[];

/** For each position, the share of the draws with a change there. */
export function changeShares(draws: ChangeDraws, count: number): Float64Array {
  const tallies = new Float64Array(count);
  for (const draw of draws) for (const change of draw) tallies[change]++;
  return tallies.map((tally) => tally / draws.length);
}

/**
 * Each change's credible set, from the nearest change of each draw in `placing`. Its probability is
 * the share of `draws` with a change within `reach` of that set.
 */
export function locateChanges(
  changePoints: readonly number[],
  { draws, placing = draws }: { readonly draws: ChangeDraws; readonly placing?: ChangeDraws },
  {
    count,
    level,
    reach,
  }: { readonly count: number; readonly level: number; readonly reach: number },
): LocatedChange[] {
  return changePoints.map((index, i) => {
    const [start, end] = rowsNearest(changePoints, i, count);
    const tallies = new Float64Array(end - start);
    for (const draw of placing) {
      let nearest = Infinity;
      for (const change of draw) {
        const isOwn = change >= start && change < end;
        if (isOwn && Math.abs(change - index) < Math.abs(nearest - index)) nearest = change;
      }
      if (nearest < Infinity) tallies[nearest - start]++;
    }
    const spans = credibleSet(tallies, level).spans.map(
      ([low, high]) => [start + low, start + high] as const,
    );
    const low = Math.max(start, spans[0][0] - reach);
    const high = Math.min(end - 1, spans[spans.length - 1][1] + reach);
    const holding = draws.filter((draw) => draw.some((change) => change >= low && change <= high));
    return { index, probability: holding.length / draws.length, spans };
  });
}
