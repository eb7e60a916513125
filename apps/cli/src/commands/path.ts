import type { CsvCell } from "@breakline/io";
import { formatCount, formatNumber } from "@breakline/report/internal";
import { path, type PenaltyPath } from "breakline";
import { pathOptions } from "breakline/internal";
import type { Command } from "commander";
import { addInputFlags, FILE_HELP } from "../flags/input.js";
import { addFlagsWithCost } from "../flags/method.js";
import { addOutputFlags, addReportFlag } from "../flags/output.js";
import { printWarnings } from "../output/messages.js";
import { withProgress } from "../output/progress.js";
import type { Style } from "../output/style.js";
import { formatTable, joinLines } from "../output/table.js";
import type { Session } from "../session.js";

/** The tail of a whole path fits noise, so the table stops early unless --max-changes is given. */
const USUAL_ROWS = 15;

function shortened(labels: readonly (string | number)[], width: number): string {
  const text = labels.join(", ");
  if (text.length <= width) return text;
  return `${text.slice(0, Math.max(0, text.lastIndexOf(", ", width - 3)))}, …`;
}

function shownCount({ suggested, options }: PenaltyPath): number {
  return options.maxChanges === undefined ? Math.max(USUAL_ROWS, suggested + 3) : Infinity;
}

function pathTable(found: PenaltyPath, style: Style): string {
  const { segmentations, suggested } = found;
  const rows = segmentations
    .slice(0, shownCount(found))
    .map((step, i) => [
      i === suggested ? "*" : "",
      String(step.changePoints.length),
      formatNumber(step.minPenalty),
      step.maxPenalty === null ? "∞" : formatNumber(step.maxPenalty),
      formatNumber(step.cost, 5),
      shortened(step.times ?? step.changePoints, Math.max(30, style.width - 48)),
    ]);
  const columns = [
    { title: "", paint: style.red },
    ...["changes", "penalty from", "to", "cost"].map((title) => ({ title, alignRight: true })),
    { title: "where" },
  ];
  const hidden = segmentations.length - rows.length;
  const notes = [
    "* holds over the widest range of sensible penalties. Get any row with detect --changes.",
  ];
  if (hidden > 0)
    notes.push(`${hidden} more are not shown: set --max-changes, or --format json or csv.`);
  const title = style.bold(formatCount(segmentations.length, "optimal segmentation"));
  return joinLines([title, "", ...formatTable(columns, rows, style), "", ...notes.map(style.dim)]);
}

function pathRows({ segmentations, suggested }: PenaltyPath): CsvCell[][] {
  const header = [
    "changes",
    "minPenalty",
    "maxPenalty",
    "cost",
    "suggested",
    "changePoints",
    "times",
  ];
  const rows = segmentations.map(({ changePoints, times, minPenalty, maxPenalty, cost }, i) => [
    changePoints.length,
    minPenalty,
    maxPenalty,
    cost,
    i === suggested,
    changePoints.join("|"),
    times?.join("|"),
  ]);
  return [header, ...rows];
}

export function configure(command: Command, session: Session): void {
  const { terminal, catalogue } = session;
  const output = addOutputFlags(command, session);
  const report = addReportFlag(
    command,
    "Also write a report, with a slider over the number of changes, to this HTML file.",
  );
  const input = addInputFlags(command, session);
  const values = addFlagsWithCost(command, session, pathOptions, "Options of the path");

  command.argument("[file]", FILE_HELP).action(async (file?: string) => {
    output.check(file);
    const target = report(file);
    const series = await input.read(file);
    const options = { ...input.seriesOptions(), ...values() };
    const found = withProgress(terminal, "path", (onProgress) =>
      path(series, { ...options, onProgress }, catalogue),
    );
    printWarnings(terminal, found.warnings);
    if (target !== undefined) {
      const { writePathReport } = await import("../output/path-report.js");
      writePathReport(target, { file, series, options, found, count: shownCount(found) }, session);
    }
    output.print({
      table: (style) => pathTable(found, style),
      json: () => found,
      csv: () => pathRows(found),
    });
  });
}
