import { segmentBounds } from "@breakline/core";
import type { ColumnFit } from "../column/fit-column.js";
import { valuesBefore } from "../column/observed.js";
import { judgeOf } from "../evidence/judge.js";
import { locateChanges } from "../evidence/locate.js";
import { prominenceOf } from "../evidence/track.js";
import { bestRow } from "../fit/best-row.js";
import { lineSearch } from "../fit/choose.js";
import type { Rules } from "../fit/criterion.js";
import { Outline } from "../fit/outline.js";
import { splitProfile } from "../fit/search.js";
import type { Cluster, Sighting } from "./gather.js";
import { inSeriesRows } from "./sightings.js";

/** The most prominent change that a column could have between the given ones. */
function nextSighting(
  fit: ColumnFit,
  position: number,
  taken: readonly number[],
  rules: Rules,
): Sighting[] {
  const { signal, slopePrice, variance } = fit.level.outline;
  const edges = new Set(taken.map((row) => valuesBefore(fit.column, row)));
  const cuts = [...edges].filter((at) => at > 0 && at < signal.rows);
  const search = lineSearch(signal, slopePrice, rules);
  const splits = segmentBounds(cuts, signal.rows).flatMap(([start, end], i) => {
    const profile = splitProfile(search, start, end);
    if (profile.first > profile.last) return [];
    const index = bestRow(profile, profile.first, variance);
    return [
      { i, start, index, end, prominence: prominenceOf(fit.level.outline, start, index, end) },
    ];
  });
  if (splits.length === 0) return [];
  const { i, start, index, end, prominence } = splits.reduce((a, b) =>
    b.prominence > a.prominence ? b : a,
  );
  const outline = new Outline(signal, cuts.toSpliced(i, 0, index), slopePrice);
  const location = locateChanges({ ...fit.draft, outline, sharp: new Set(cuts) }, rules)[i];
  const found = { ...location, ...judgeOf(outline, rules).verdict(start, index, end), prominence };
  return [{ ...inSeriesRows(fit.column, position, found), track: fit.level }];
}

export function prominenceOfCluster({ sightings }: Cluster): number {
  return sightings.reduce((most, { prominence }) => Math.max(most, prominence), 0);
}

/** The `count` most prominent changes. Where too few were found, the best further splits join them. */
export function mostProminent(
  found: readonly Cluster[],
  count: number,
  fits: readonly ColumnFit[],
  rules: Rules,
): Cluster[] {
  const inOrder = (left: Cluster, right: Cluster): number => left.index - right.index;
  const ranked = found.toSorted((a, b) => prominenceOfCluster(b) - prominenceOfCluster(a));
  const clusters = ranked.slice(0, count).sort(inOrder);
  while (clusters.length < count) {
    rules.tick();
    const taken = clusters.map(({ index }) => index);
    const offers = fits.flatMap((fit, position) => nextSighting(fit, position, taken, rules));
    if (offers.length === 0) break;
    const best = offers.reduce((a, b) => (b.prominence > a.prominence ? b : a));
    clusters.push({ index: best.index, interval: best.interval, sightings: [best] });
    clusters.sort(inOrder);
  }
  return clusters;
}
