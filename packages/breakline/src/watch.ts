import { bocpd } from "@breakline/bayes";
import type { GroupedMonitor, Monitor, MonitorDefinition } from "@breakline/core";
import { parseMonitorState, resumeMonitor, startGroupedMonitor } from "@breakline/core/internal";
import { startMonitor, unknownName } from "@breakline/core/internal";
import { focus } from "@breakline/search";
import { adaptive } from "@breakline/timeseries";

/** The methods that take one row at a time; the first is the default. */
export const monitors: readonly MonitorDefinition[] = [adaptive, focus, bocpd];

export interface WatchOptions {
  readonly method?: string;
  /** The mean number of rows between false alarms. */
  readonly falseAlarmEvery?: number;
  readonly [option: string]: unknown;
}

export function findMonitor(id = monitors[0].id): MonitorDefinition {
  const found = monitors.find((monitor) => monitor.id === id);
  if (found) return found;
  throw unknownName(
    "method",
    "monitor",
    id,
    monitors.map((monitor) => monitor.id),
  );
}

/** An option of `focus` chooses it, as it did when that was the default. */
function chooseMonitor({ method, ...options }: WatchOptions): MonitorDefinition {
  const isFocus = Object.keys(focus.options).some((name) => options[name] !== undefined);
  return findMonitor(method ?? (isFocus ? focus.id : undefined));
}

function ownOptions(options: WatchOptions): WatchOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([name, value]) => name !== "method" && value !== undefined),
  );
}

/** Starts a monitor: `push` each row to it as it arrives. */
export function watch(options: WatchOptions = {}): Monitor {
  return startMonitor(chooseMonitor(options), ownOptions(options));
}

/** Goes on from what a monitor's `save` returned. */
export function restoreWatch(state: unknown): Monitor {
  return resumeMonitor(findMonitor(parseMonitorState(state).method), state);
}

/** Starts a monitor of many series in one stream: `push` each row with its series' name. */
export function watchGroups(options: WatchOptions = {}): GroupedMonitor {
  return startGroupedMonitor(chooseMonitor(options), ownOptions(options));
}

/** Goes on from what such a monitor's `save` returned. */
export function restoreWatchGroups(state: unknown): GroupedMonitor {
  const stored = parseMonitorState(state);
  return startGroupedMonitor(findMonitor(stored.method), stored.options, stored);
}
