import { invalidOption, type Alarm, type MonitorState } from "@breakline/core";
import type { StreamedRow } from "@breakline/io";
import { restoreWatch, restoreWatchGroups, watch, watchGroups, type WatchOptions } from "breakline";
import type { WatchState } from "./state-file.js";

export type SeriesAlarm = Alarm & { readonly series?: string };

/** One monitor, or one for each group. */
export interface Watcher {
  readonly rows: () => number;
  readonly push: (row: StreamedRow) => readonly SeriesAlarm[];
  readonly provisional: (group?: string) => SeriesAlarm[];
  readonly save: () => MonitorState;
}

/** A stored monitor keeps its options, so flags may repeat them but not change them. */
function requireSame(given: WatchOptions, { options, method, groupBy }: WatchState): void {
  const kept: Record<string, unknown> = { ...options, method, groupBy };
  for (const [name, value] of Object.entries(given)) {
    const was = JSON.stringify(kept[name]);
    if (value !== undefined && was !== JSON.stringify(value))
      throw invalidOption(name, value, `as in \`state\` (${was ?? "left out"})`);
  }
}

export function openWatcher(
  options: WatchOptions,
  groupBy: readonly string[] | undefined,
  stored: WatchState | undefined,
): Watcher {
  if (stored) requireSame({ ...options, groupBy }, stored);
  if (groupBy) {
    const groups = stored ? restoreWatchGroups(stored) : watchGroups(options);
    return {
      rows: () => groups.rows,
      push: ({ group = "", values, time }) => groups.push(group, values, time),
      provisional: (group) => groups.provisional(group),
      save: () => ({ ...groups.save(), groupBy }),
    };
  }
  const monitor = stored ? restoreWatch(stored) : watch(options);
  return {
    rows: () => monitor.rows,
    push: ({ values, time }) => monitor.push(values, time),
    provisional: () => monitor.provisional(),
    save: () => monitor.save(),
  };
}

/** Gives the provisional changes of a row's group that were not suspected at its row before. */
export function newSuspicions(watcher: Watcher): (row: StreamedRow) => SeriesAlarm[] {
  const suspected = new Map<string | undefined, SeriesAlarm[]>();
  for (const alarm of watcher.provisional())
    suspected.set(alarm.series, [...(suspected.get(alarm.series) ?? []), alarm]);
  return ({ group }) => {
    const known = suspected.get(group)?.map(({ columns }) => columns?.[0]) ?? [];
    const now = watcher.provisional(group);
    suspected.set(group, now);
    return now.filter(({ columns }) => !known.includes(columns?.[0]));
  };
}
