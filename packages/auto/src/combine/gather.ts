import { countBelow } from "@breakline/core-stats/internal";
import type { Finding } from "../evidence/track.js";
import { bestRow } from "../fit/best-row.js";
import { latestStart, pricesAt, type Rules } from "../fit/criterion.js";

/** A step has a clearer place than a change in spread, and that than a bend. */
const BEST_PLACED = ["level", "amplitude", "phase", "spread", "slope"];

/** A finding in the rows of the series. */
export interface Sighting extends Finding {
  /** Absent where only all the columns together show it. */
  readonly column?: number;
  /** The same for all the findings of one track. */
  readonly track: object;
}

/** Sightings on different tracks that are one change. */
export interface Cluster {
  readonly index: number;
  readonly interval: readonly [low: number, high: number];
  /** The best placed first. */
  readonly sightings: readonly Sighting[];
}

/** What a sighting loses by joining others, which the first of them places. */
function lossAt(sighting: Sighting, others: readonly Sighting[], minSize: number): number {
  const { index } = others[0];
  const distance = Math.abs(index - sighting.index);
  if (distance < minSize) return -1 / distance;
  const isOpen = index >= sighting.first && index <= sighting.last;
  if (!isOpen || others.some(({ track }) => track === sighting.track)) return Infinity;
  return sighting.deviance(index) - sighting.deviance(sighting.index);
}

/**
 * Groups the sightings into changes, in row order. The best placed go first, and each of the others
 * joins a neighbour unless a row of its own is worth the price of a change.
 */
export function gather(sightings: readonly Sighting[], rows: number, rules: Rules): Cluster[] {
  const width = ({ interval: [low, high] }: Sighting): number => high - low;
  const kind = ({ aspects }: Sighting): number => BEST_PLACED.indexOf(aspects[0]);
  const ranked = sightings.toSorted(
    (a, b) => kind(a) - kind(b) || width(a) - width(b) || b.gain - a.gain,
  );
  const groups: Sighting[][] = [];
  const places: number[] = [];
  const price = pricesAt(rows, rules).change;
  for (const sighting of ranked) {
    const place = countBelow(places, sighting.index);
    let [home, least]: [Sighting[] | undefined, number] = [undefined, price];
    for (const neighbour of groups.slice(Math.max(0, place - 1), place + 1)) {
      const loss = lossAt(sighting, neighbour, rules.minSize);
      if (loss < least) [home, least] = [neighbour, loss];
    }
    if (home) home.push(sighting);
    else {
      groups.splice(place, 0, [sighting]);
      places.splice(place, 0, sighting.index);
    }
  }

  return groups.map((group, i) => {
    const [{ index, interval }] = group;
    if (group.length === 1) return { index, interval, sightings: group };
    // The columns' noise may be shared, so the others only move the change within this interval.
    const usable = group.filter(({ first, last }) => first <= interval[0] && interval[1] <= last);
    const first = Math.max(interval[0], (places[i - 1] ?? 0) + rules.minSize);
    const last = Math.min(interval[1], latestStart(places[i + 1] ?? rows, rows, rules));
    const deviance = (row: number): number =>
      usable.reduce((total, each) => total + each.deviance(row), 0);
    places[i] = bestRow({ first, last, deviance }, index);
    return { index: places[i], interval, sightings: group };
  });
}
