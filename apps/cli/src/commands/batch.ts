import { statSync } from "node:fs";
import { option, type OptionsInput } from "@breakline/core";
import { writeWholeFile } from "@breakline/io";
import { localExecutor, runBatch, type Executor } from "@breakline/parallel";
import { formatNumber } from "@breakline/report/internal";
import { markdownOverview } from "@breakline/report/text";
import type { Command } from "commander";
import { addGateFlags } from "../batch/gate.js";
import { batchItems, listFiles } from "../batch/items.js";
import { buildOverview, reportOverview, TEXT_ROWS, type Summary } from "../batch/overview.js";
import { queueOption, queueSettings } from "../batch/queue-flag.js";
import { Tally } from "../batch/tally.js";
import { addInputFlags, groupByOption } from "../flags/input.js";
import { addMethodFlags } from "../flags/method.js";
import { checkOutputFile } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { printWarnings, usageError } from "../output/messages.js";
import { formatOverview } from "../output/overview.js";
import { progressBar } from "../output/progress.js";
import { styleFor } from "../output/style.js";
import type { Session } from "../session.js";
import { addThreadsFlag, type Threads } from "../threads.js";

const batchOptions = {
  eachColumn: option.boolean({ description: "Treat each column as a series.", default: false }),
  groupBy: groupByOption,
  fdr: option.number({
    description: "Keep the false discovery rate across series to this.",
    above: 0,
    below: 1,
  }),
  queue: queueOption,
  out: option.text({
    description: "Write the JSON lines to this file. If interrupted, the same command resumes.",
  }),
  format: option.choice({
    description:
      "What to print: a JSON line for each series, or a summary. By default JSON, except with `out` or on a terminal.",
    choices: ["json", "table", "markdown"],
  }),
  report: option.text({ description: "Also write a report on every series to this HTML file." }),
};

type BatchFlags = OptionsInput<typeof batchOptions>;

function checkOutputs({ out, report }: BatchFlags, files: readonly string[]): void {
  if (files.some((file) => /^rediss?:/i.test(file)))
    throw usageError("Put `queue` before the address of Redis.");
  if (files.length === 0) throw usageError("There are no files to analyse.");
  if (out !== undefined && statSync(out, { throwIfNoEntry: false })?.isFile() === false) {
    throw usageError(`\`out\` must name an ordinary file, but it is ${JSON.stringify(out)}.`);
  }
  for (const [name, target] of Object.entries({ out, report })) {
    for (const file of target === undefined ? [] : files) checkOutputFile(name, target ?? "", file);
  }
}

async function openExecutor(
  { queue }: BatchFlags,
  threads: Threads,
  session: Session,
): Promise<Executor> {
  if (queue === undefined) return localExecutor(threads);
  const { queueExecutor } = await import("@breakline/parallel/queue");
  return queueExecutor(queueSettings(queue, session));
}

export function configure(command: Command, session: Session): void {
  const { terminal } = session;
  const values: () => BatchFlags = addSchemaFlags(command, batchOptions, "The batch");
  const gate = addGateFlags(command, session);
  const threads = addThreadsFlag(command, session);
  const input = addInputFlags(command, session);
  const method = addMethodFlags(command, session);

  command
    .argument("<files...>", "data files, or folders of them; - for standard input")
    .action(async (given: string[]) => {
      const flags = values();
      const { eachColumn, fdr, report } = flags;
      const out = flags.out === "-" ? undefined : flags.out;
      const format = flags.format ?? (out !== undefined || terminal.out.isLive ? "table" : "json");
      const files = listFiles(
        given,
        [out, report, command.getOptionValue("markdown") as string | undefined].filter(
          (file) => file !== undefined,
        ),
      );
      checkOutputs({ out, report }, files);
      for (const file of files) gate.check(file);

      const chosen = input.seriesOptions();
      const options = {
        ...chosen,
        columns: eachColumn ? undefined : chosen.columns,
        ...method.options(),
      };
      const listing =
        report === undefined ? undefined : new (await import("../batch/listing.js")).Listing();
      const tally = new Tally(gate, listing);
      const bar = progressBar(terminal, "batch");
      const items = batchItems(files, input.read, flags, input.readOptions(), bar.update);
      const executor = await openExecutor(flags, threads(), session);
      const totals = await runBatch(items, {
        executor,
        options,
        out,
        fdr,
        onResult: (result, series, position) => tally.add(result, series, position),
        onLine: format === "json" ? (line) => (bar.clear(), terminal.out.write(line)) : undefined,
      }).finally(() => (bar.clear(), executor.close()));

      if (totals.resumed > 0)
        terminal.err.write(`Resumed: ${formatNumber(totals.resumed)} series were already done.\n`);
      const summary = tally.summary(totals, fdr);
      const overview = buildOverview(summary, TEXT_ROWS);
      if (format === "table") terminal.out.write(formatOverview(overview, styleFor(terminal.out)));
      if (format === "markdown") terminal.out.write(markdownOverview(overview));
      if (report !== undefined && listing)
        writeWholeFile(report, listing.html(summary, reportOverview(summary)));
      gate.finish(overview, summary.outcome);
      reportErrors(summary, session);
    });
}

/** A check must not pass on series that it could not look at; nor is a batch of errors a success. */
function reportErrors({ errors = [], total, outcome }: Summary, { terminal }: Session): void {
  if (errors.length === 0) return;
  const message = `${formatNumber(errors.length)} of ${formatNumber(total)} series could not be analysed, such as ${errors[0].join(": ")}`;
  if (errors.length === total || outcome?.failing.length === 0) throw usageError(message);
  printWarnings(terminal, [{ code: "series-errors", message }]);
}
