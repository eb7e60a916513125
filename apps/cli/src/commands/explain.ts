import { option, timeLabel, type Series } from "@breakline/core";
import type { ExplainOptions } from "breakline";
import type { Command } from "commander";
import { explain } from "breakline";
import { explainOptions } from "breakline/internal";
import { explanationRows } from "../explain/rows.js";
import { explanationText } from "../explain/text.js";
import { addInputFlags, FILE_HELP } from "../flags/input.js";
import { addOutputFlags, checkReportFile } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { printWarnings, usageError } from "../output/messages.js";
import { withProgress } from "../output/progress.js";
import type { Session } from "../session.js";

const PLACES = ["at", "from", "to"] as const;

const flags = {
  ...explainOptions,
  ...Object.fromEntries(
    PLACES.map((name) => [name, option.text({ description: explainOptions[name].description })]),
  ),
};
const reportFlag = {
  report: option.text({ description: "Also write a report to this HTML file." }),
};

/** A whole number is an index where the series has such a row, and otherwise a time such as a year. */
function readPlace(
  name: string,
  text: string,
  series: Series,
  { terminal }: Session,
): number | string {
  if (!/^\d+$/.test(text) || (series.time && Number(text) > series.rows)) return text;
  const index = Number(text);
  const timed = series.time?.isDate ? -1 : (series.time?.values?.indexOf(index) ?? -1);
  if (timed >= 0 && timed !== index && index < series.rows) {
    const message = `\`${name}\` ${text} was read as an index, whose time is ${timeLabel(series, index)}. For the time ${text}, write ${text}.0.`;
    printWarnings(terminal, [{ code: "index-or-time", message }]);
  }
  return index;
}

export function configure(command: Command, session: Session): void {
  const { terminal } = session;
  const values = addSchemaFlags(command, flags, "What to compare");
  const output = addOutputFlags(command, session);
  const files: () => { report?: string } = addSchemaFlags(command, reportFlag, "Output");
  const input = addInputFlags(command, session);

  command.argument("[file]", FILE_HELP).action(async (file?: string) => {
    const options = { ...input.seriesOptions(), ...values() } as Record<string, unknown>;
    if (options.at === undefined) {
      throw usageError(
        'Say where the change is with `at`: an index or a time from "breakline detect".',
      );
    }
    const { report } = files();
    output.check(file);
    if (report !== undefined) checkReportFile(report, file);
    const series = await input.read(file);
    for (const name of PLACES) {
      const text = options[name];
      if (typeof text === "string") options[name] = readPlace(name, text, series, session);
    }
    const found = withProgress(terminal, "explain", (onProgress) =>
      explain(series, { ...(options as ExplainOptions), onProgress }),
    );
    printWarnings(terminal, found.warnings);
    if (report !== undefined) {
      const { writeReport } = await import("../explain/report.js");
      writeReport(report, { file, series, found }, session);
    }
    output.print({
      table: (style) => explanationText(found, style),
      json: () => found,
      csv: () => explanationRows(found),
    });
  });
}
