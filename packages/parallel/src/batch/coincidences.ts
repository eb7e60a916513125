import type { Change, Series } from "@breakline/core";

/** A change on a scale that different series share: their time, or else their rows. */
export interface PlacedChange {
  readonly series: string;
  readonly label: string;
  readonly at: number;
  /** The span within which it may lie. */
  readonly from: number;
  readonly to: number;
}

export interface Coincidence {
  /** The time or row that most of the changes name. */
  readonly label: string;
  readonly series: readonly string[];
}

/** Where a method gives no interval, or a narrower one, a change may be off by this many rows. */
const LEAST_REACH = 1;
/** A wider interval would join changes that have little to do with each other. */
const MOST_REACH = 10;

export function placeChange(name: string, { rows, time }: Series, change: Change): PlacedChange {
  const { index, interval: [low, high] = [index, index] } = change;
  const reach = (distance: number): number => Math.min(MOST_REACH, Math.max(LEAST_REACH, distance));
  const position = (row: number): number =>
    time?.values?.[Math.max(0, Math.min(rows - 1, row))] ?? row;
  return {
    series: name,
    label: change.time ?? `index ${index}`,
    at: position(index),
    from: position(index - reach(index - low)),
    to: position(index + reach(high - index)),
  };
}

/**
 * Groups the changes of different series that happened at one time, the largest group first. The
 * commonest time takes every change whose span holds it, then the next commonest, and so on.
 */
export function findCoincidences(changes: readonly PlacedChange[], most = 100): Coincidence[] {
  const votes = new Map<number, { label: string; count: number }>();
  for (const { at, label } of changes)
    votes.set(at, { label, count: (votes.get(at)?.count ?? 0) + 1 });
  const candidates = [...votes].sort(
    ([earlier, a], [later, b]) => b.count - a.count || earlier - later,
  );

  let free = changes;
  const groups: Coincidence[] = [];
  for (const [at, { label }] of candidates.slice(0, 10 * most)) {
    const holds = ({ from, to }: PlacedChange): boolean => from <= at && at <= to;
    const series = [...new Set(free.filter(holds).map((change) => change.series))];
    if (series.length < 2) continue;
    groups.push({ label, series });
    free = free.filter((change) => !holds(change));
  }
  return groups.sort((a, b) => b.series.length - a.series.length).slice(0, most);
}
