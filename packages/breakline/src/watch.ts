import { bocpd } from "@breakline/bayes";
import { parseMonitorState, resumeMonitor, startMonitor, unknownName } from "@breakline/core";
import type { Monitor, MonitorDefinition } from "@breakline/core";
import { focus } from "@breakline/search";

/** The methods that take one row at a time; the first is the default. */
export const monitors: readonly MonitorDefinition[] = [focus, bocpd];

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

/** Starts a monitor: `push` each row to it as it arrives. */
export function watch({ method, ...options }: WatchOptions = {}): Monitor {
  return startMonitor(findMonitor(method), options);
}

/** Goes on from what a monitor's `save` returned. */
export function restoreWatch(state: unknown): Monitor {
  return resumeMonitor(findMonitor(parseMonitorState(state).method), state);
}
