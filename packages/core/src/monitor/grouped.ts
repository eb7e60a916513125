import * as z from "zod/mini";
import { invalidInput, requireWithin } from "../errors.js";
import type { Alarm, Monitor, MonitorDefinition, MonitorRow, MonitorState } from "./monitor.js";
import { resumeMonitor, startMonitor } from "./run-monitor.js";

/** A change in one of many series. Its rows are counted within that series. */
export interface GroupAlarm extends Alarm {
  readonly series: string;
}

/** Watches many series whose rows arrive in one stream, each with a monitor of its own. */
export interface GroupedMonitor {
  /** The number of rows pushed so far, over all series. */
  readonly rows: number;
  push(series: string, row: MonitorRow, time?: string): readonly GroupAlarm[];
  /** Of one series, or by default of all. */
  provisional(series?: string): GroupAlarm[];
  save(): MonitorState;
}

const SERIES_LIMIT = {
  subject: "A monitor",
  unit: "series",
  limit: 10_000,
  instead: "Check that `groupBy` names series and not single rows, or split the stream.",
};

const storedGroups = /* @__PURE__ */ z.array(z.object({ series: z.string(), state: z.unknown() }));

/** `stored` is what such a monitor saved. Its options are then the ones to give. */
export function startGroupedMonitor(
  definition: MonitorDefinition,
  options: unknown,
  stored?: MonitorState,
): GroupedMonitor {
  const blank = startMonitor(definition, options).save();
  const groups = stored ? storedGroups.safeParse(stored.groups).data : [];
  if (!groups)
    throw invalidInput(
      'This is not the state of a monitor of many series: "groups" is absent or invalid.',
    );
  const monitors = new Map<string, Monitor>(
    groups.map(({ series, state }) => [series, resumeMonitor(definition, state)]),
  );
  let rows = stored?.rows ?? 0;
  const named = (series: string, alarms: readonly Alarm[] = []): GroupAlarm[] =>
    alarms.map((alarm) => ({ series, ...alarm }));
  return {
    get rows() {
      return rows;
    },
    push(series, row, time) {
      const known = monitors.get(series);
      if (!known) requireWithin(monitors.size + 1, SERIES_LIMIT);
      const monitor = known ?? startMonitor(definition, options);
      const alarms = monitor.push(row, time);
      if (!known) monitors.set(series, monitor);
      rows++;
      return named(series, alarms);
    },
    provisional: (only) =>
      (only === undefined ? [...monitors.keys()] : [only]).flatMap((series) =>
        named(series, monitors.get(series)?.provisional()),
      ),
    save: () => ({
      stateVersion: blank.stateVersion,
      method: blank.method,
      options: blank.options,
      rows,
      groups: Array.from(monitors, ([series, monitor]) => ({ series, state: monitor.save() })),
    }),
  };
}
