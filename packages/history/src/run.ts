import { median } from "@breakline/core-stats";

/** Which way a metric should go. */
export type Better = "higher" | "lower";

/** One number that a benchmark gave. */
export interface Result {
  readonly name: string;
  readonly value: number;
  readonly unit?: string;
  /** Only where the tool says so; otherwise the unit or the name tells. */
  readonly better?: Better;
}

/** The results of benchmarking one commit once. */
export interface Run {
  readonly commit?: string;
  readonly branch?: string;
  /** In ISO 8601 form. It orders the runs of a history. */
  readonly time?: string;
  readonly results: readonly Result[];
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** One run for each commit and branch, with the median of each benchmark's repeats. */
export function mergeRuns(runs: readonly Run[]): Run[] {
  const commits = groupBy(runs, ({ commit, branch, time }) => `${commit ?? time}\n${branch}`);
  return commits.map((parts) => ({
    ...parts[0],
    results: groupBy(
      parts.flatMap(({ results }) => results),
      ({ name, unit }) => `${name}\n${unit}`,
    ).map((repeats) => ({ ...repeats[0], value: median(repeats.map(({ value }) => value)) })),
  }));
}
