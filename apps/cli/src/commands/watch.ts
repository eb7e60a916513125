import { option, type OptionsInput } from "@breakline/core";
import { monitorOptions } from "@breakline/core/internal";
import { rowStreamOptions } from "@breakline/io/internal";
import { formatCount } from "@breakline/report/internal";
import { monitors } from "breakline";
import { findMonitor } from "breakline/internal";
import type { Command } from "commander";
import { checkOutputFile } from "../flags/output.js";
import { peekFlag } from "../flags/peek.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { styleFor } from "../output/style.js";
import type { Session } from "../session.js";
import { ALARM_CSV_HEADER, formatAlarm } from "../watch/alarm-text.js";
import { openRows } from "../watch/input.js";
import { readState, writeState } from "../watch/state-file.js";
import { newSuspicions, openWatcher } from "../watch/watcher.js";

/** While rows pour in faster than this many at a time, the state is saved only for an alarm. */
const BUSY_ROWS = 100;
const MOST_ROWS_UNSAVED = 100_000;

const watchOptions = {
  state: option.text({ description: "Go on from this file if it exists, and keep it up to date." }),
  follow: option.boolean({
    description: "At the end of the file, wait for more rows.",
    default: false,
  }),
  provisional: option.boolean({
    description: "Also print a change when it is first suspected.",
    default: false,
  }),
  format: option.choice({
    description: "How to print each change.",
    choices: ["table", "json", "csv"],
    default: "table",
  }),
};

export function configure(command: Command, session: Session): void {
  const { terminal } = session;
  const values: () => OptionsInput<typeof watchOptions> = addSchemaFlags(
    command,
    watchOptions,
    "Watching",
  );
  const reading = addSchemaFlags(command, rowStreamOptions, "Reading the rows");
  const method = option.choice({
    description: `The method; by default ${monitors[0].id}.`,
    choices: monitors.map(({ id }) => id),
  });
  const named = peekFlag(session.args, "method").at(-1);
  // With no method named, an option of focus chooses it.
  const options = { ...findMonitor(named).options, ...findMonitor(named ?? "focus").options };
  const given = addSchemaFlags(command, { method, ...monitorOptions, ...options }, "The method");

  command
    .argument("[file]", "any file that detect reads; - for standard input")
    .action(async (file: string = "-") => {
      const { state, follow, provisional, format = "table" } = values();
      if (state !== undefined) checkOutputFile("state", state, file);
      const stored = state === undefined ? undefined : readState(state);
      const groupBy = (reading().groupBy as string[] | undefined) ?? stored?.groupBy;
      const monitor = openWatcher(given(), groupBy, stored);
      const isKept = state !== undefined;
      const input = { file, follow, reading: { ...reading(), groupBy }, isKept, stored };
      const { steps, seen } = await openRows(input, terminal);

      const suspicions = provisional ? newSuspicions(monitor) : () => [];
      let savedRows = monitor.rows();
      function save(): void {
        // An alarm that could not be printed is raised again by the next run.
        if (!isKept || terminal.out.failure?.()) return;
        if (monitor.rows() > savedRows || seen.unfinished) writeState(state, monitor, seen);
        savedRows = monitor.rows();
      }
      if (format === "csv" && !stored)
        terminal.out.write((groupBy ? "series," : "") + ALARM_CSV_HEADER);
      try {
        for await (const rows of steps) {
          const before = monitor.rows();
          let isUrgent = false;
          for (const row of rows) {
            const alarms = [...monitor.push(row), ...suspicions(row)];
            for (const alarm of alarms)
              terminal.out.write(formatAlarm(alarm, format, styleFor(terminal.out)));
            isUrgent ||= alarms.length > 0;
          }
          if (terminal.out.failure?.()) return;
          if (
            isUrgent ||
            monitor.rows() - before < BUSY_ROWS ||
            monitor.rows() - savedRows > MOST_ROWS_UNSAVED
          )
            save();
        }
      } finally {
        save();
      }
      const pending = monitor
        .provisional()
        .map((alarm) => formatAlarm(alarm, "table", styleFor(terminal.err)));
      terminal.err.write(
        `${pending.join("")}Watched ${formatCount(monitor.rows(), "row")} in all.\n`,
      );
    });
}
