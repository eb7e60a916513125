import { prefixSums } from "@breakline/core-stats/internal";
import { rankMovedColumns } from "@breakline/search/internal";
import type { Aspect } from "../evidence/locate.js";
import { prominenceOfCluster } from "./count.js";
import type { Cluster } from "./gather.js";

/** One column's part in a change. */
export interface Move {
  readonly column: number;
  readonly aspects: readonly Aspect[];
  /** False where the column is only one of the many that shifted a little together. */
  readonly isNamed: boolean;
}

/** A change, with the columns that take part in it, the clearest first. */
export interface Event {
  readonly index: number;
  readonly interval?: readonly [low: number, high: number];
  readonly pValue: number;
  readonly score: number;
  readonly prominence: number;
  readonly moves: readonly Move[];
}

/** The gain in each column's remainder from a step at each change, between its neighbours. */
function stepGains(changes: readonly Cluster[], remainders: readonly Float64Array[]): number[][] {
  const gains = changes.map((): number[] => []);
  for (const values of changes.length > 0 ? remainders : []) {
    const sums = prefixSums(values);
    changes.forEach(({ index }, i) => {
      const [start, end] = [changes[i - 1]?.index ?? 0, changes[i + 1]?.index ?? values.length];
      const [before, after] = [index - start, end - index];
      const step = (sums[end] - sums[index]) / after - (sums[index] - sums[start]) / before;
      gains[i].push((step * step * before * after) / (before + after));
    });
  }
  return gains;
}

/**
 * Names the columns of each change. Once the row is known there is no search to allow for, so a
 * column may be named on evidence that would not have found the change.
 */
export function nameMoves(
  changes: readonly Cluster[],
  remainders: readonly Float64Array[],
): Event[] {
  const gains = stepGains(changes, remainders);
  return changes.map(({ index, interval, sightings }, i) => {
    const statistics = gains[i];
    const aspects = new Map<number, Aspect[]>();
    const ranked = sightings.toSorted((left, right) => right.prominence - left.prominence);
    for (const { column, gain, aspects: own } of ranked) {
      if (column === undefined) continue;
      aspects.set(column, [...new Set([...(aspects.get(column) ?? []), ...own])]);
      statistics[column] = (statistics[column] ?? 0) + gain;
    }
    const evidence = statistics.map((statistic, j) => ({ name: String(j), statistic, degrees: 1 }));
    const named = new Set([...rankMovedColumns(evidence).map(Number), ...aspects.keys()]);
    const isShared = sightings.some(({ column }) => column === undefined);
    const columns = new Set([...named, ...(isShared ? statistics.keys() : [])]);
    return {
      index,
      interval,
      pValue: sightings.reduce((least, { pValue }) => Math.min(least, pValue), 1),
      score: sightings.reduce((total, { gain }) => total + gain, 0),
      prominence: prominenceOfCluster(changes[i]),
      moves: [...columns].map((column) => ({
        column,
        aspects: aspects.get(column) ?? ["level"],
        isNamed: named.has(column),
      })),
    };
  });
}
