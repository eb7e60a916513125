import { bocpd } from "@breakline/bayes";
import type { GroupedMonitor, Monitor, MonitorDefinition } from "@breakline/core";
import { parseMonitorState, resumeMonitor, startGroupedMonitor } from "@breakline/core/internal";
import { startMonitor, unknownName } from "@breakline/core/internal";
import { focus } from "@breakline/search";
import { adaptive } from "@breakline/timeseries";
import type { Monitors } from "./types/by-id.js";
import type { AnyOptions, Checked, Inferred, NameIn, OnceKnown } from "./types/checked.js";
import type { OptionsOf, ValueIn } from "./types/checked.js";

/** The methods that take one row at a time; the first is the default. */
export const monitors: readonly MonitorDefinition[] = [adaptive, focus, bocpd];

export interface WatchOptions {
  readonly method?: string;
  /** The mean number of rows between false alarms. */
  readonly falseAlarmEvery?: number;
  readonly [option: string]: unknown;
}

/** With no id, or one that is only known at run time, any monitor may be meant. */
type MonitorFor<Given> = [ValueIn<Given, "method">] extends [never]
  ? Monitors[keyof Monitors]
  : [ValueIn<Given, "method">] extends [infer Id extends keyof Monitors]
    ? Monitors[Id]
    : Monitors[keyof Monitors];

/** The options that `watch` takes, once it has seen which were given. */
type WatchOptionsFor<Given> = Inferred<Given> &
  Pick<WatchOptions, "method" | "falseAlarmEvery"> &
  OnceKnown<
    Given,
    string extends NameIn<Given>
      ? unknown
      : Checked<
          Given,
          OptionsOf<MonitorFor<Given>> | { method?: keyof Monitors; falseAlarmEvery?: number }
        >
  >;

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

/**
 * Starts a monitor: `push` each row to it as it arrives, and get the changes that the row confirms.
 * An alarm's `index` counts the rows pushed, from 0, up to the first of the new level.
 *
 * @example
 * const monitor = watch({ method: "focus" });
 * for (let row = 0; row < 200; row++) {
 *   const value = Math.sin(row * row) + (row < 150 ? 0 : 10);
 *   for (const alarm of monitor.push(value)) {
 *     alarm.index; // => 150
 *   }
 * }
 */
export function watch<const Given extends AnyOptions = WatchOptions>(
  options?: WatchOptionsFor<Given>,
): Monitor;
export function watch(options: WatchOptions = {}): Monitor {
  return startMonitor(chooseMonitor(options), ownOptions(options));
}

/**
 * Goes on from what a monitor's `save` returned, exactly as that monitor would.
 *
 * @example
 * const monitor = watch();
 * monitor.push(20);
 * restoreWatch(JSON.parse(JSON.stringify(monitor.save()))).rows; // => 1
 */
export function restoreWatch(state: unknown): Monitor {
  return resumeMonitor(findMonitor(parseMonitorState(state).method), state);
}

/**
 * Starts a monitor of many series in one stream: `push` each row with its series' name.
 *
 * @example
 * const monitor = watchGroups();
 * monitor.push("eu-west", 20); // => []
 */
export function watchGroups<const Given extends AnyOptions = WatchOptions>(
  options?: WatchOptionsFor<Given>,
): GroupedMonitor;
export function watchGroups(options: WatchOptions = {}): GroupedMonitor {
  return startGroupedMonitor(chooseMonitor(options), ownOptions(options));
}

/**
 * Goes on from what such a monitor's `save` returned.
 *
 * @example
 * const monitor = watchGroups();
 * monitor.push("eu-west", 20);
 * restoreWatchGroups(JSON.parse(JSON.stringify(monitor.save()))).rows; // => 1
 */
export function restoreWatchGroups(state: unknown): GroupedMonitor {
  const stored = parseMonitorState(state);
  return startGroupedMonitor(findMonitor(stored.method), stored.options, stored);
}
