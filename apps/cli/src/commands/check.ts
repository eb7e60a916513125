import { option, type OptionsInput } from "@breakline/core";
import { check } from "@breakline/history";
import { acceptancesFile, readAcceptances } from "@breakline/history/files";
import { checkOptions } from "@breakline/history/internal";
import { writeWholeFile } from "@breakline/io";
import { listSome } from "@breakline/report/internal";
import { markdownOverview } from "@breakline/report/text";
import type { Command } from "commander";
import { addReportFlag, checkOutputFile, formatJson } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { verdictOverview } from "../history/overview.js";
import { DEFAULT_HISTORY, sourceOptions } from "../history/results.js";
import { readSource } from "../history/source.js";
import { printWarnings, usageError } from "../output/messages.js";
import { formatOverview } from "../output/overview.js";
import { styleFor } from "../output/style.js";
import { FAILED_GATE, type Session } from "../session.js";

const commandOptions = {
  accepted: option.text({
    description: "The file of accepted changes. By default, the one beside the history.",
  }),
  strict: option.boolean({
    description: "Exit with 2 if a series has too few runs to be judged.",
    default: false,
  }),
  format: option.choice({
    description: "How to print the verdict.",
    choices: ["table", "json", "markdown"],
    default: "table",
  }),
  markdown: option.text({ description: "Also write a summary for a pull request to this file." }),
};

export function configure(command: Command, { terminal, outcome }: Session): void {
  const rules = addSchemaFlags(command, checkOptions, "What counts");
  const values: () => OptionsInput<typeof commandOptions> = addSchemaFlags(
    command,
    commandOptions,
    "The verdict",
  );
  const report = addReportFlag(command, "Also write a report on every series to this HTML file.");
  const reading = addSchemaFlags(command, sourceOptions, "Reading a table");
  // With no names, these flags speak for every series.
  for (const flag of command.options.filter(({ long }) => long?.endsWith("-is-better")))
    Object.assign(flag.preset("*"), {
      required: false,
      optional: true,
      flags: `${flag.long} [a,b]`,
    });

  command
    .argument(
      "[source]",
      "a history, a table, or a folder of results; - for standard input",
      DEFAULT_HISTORY,
    )
    .action(async (source: string) => {
      const { strict, format = "table", markdown, accepted: given } = values();
      if (markdown !== undefined) checkOutputFile("markdown", markdown, source);
      const target = report(source);
      const { metrics, warnings, lastBranch } = await readSource(source, reading(), terminal);
      const known = given ?? (source === "-" ? undefined : acceptancesFile(source));
      const acceptances = known === undefined ? undefined : readAcceptances(known);
      const options = rules() as OptionsInput<typeof checkOptions>;
      const branch = options.branch ?? (lastBranch === options.base ? undefined : lastBranch);
      const found = check(metrics, { ...options, branch, accepted: acceptances?.accepted });
      const verdict = {
        ...found,
        warnings: [...warnings, ...(acceptances?.warnings ?? []), ...found.warnings],
      };

      const overview = verdictOverview(verdict, options.since);
      if (markdown !== undefined) writeWholeFile(markdown, markdownOverview(overview));
      if (target !== undefined) {
        const { verdictReport } = await import("../history/report.js");
        writeWholeFile(target, verdictReport(metrics, verdict, overview));
      }
      printWarnings(terminal, verdict.warnings);
      const render = {
        table: () => formatOverview(overview, styleFor(terminal.out)),
        json: () => formatJson(verdict),
        markdown: () => markdownOverview(overview),
      };
      terminal.out.write(render[format]());
      if (verdict.status === "failed") outcome.exitCode = FAILED_GATE;
      if (format !== "table" && verdict.status === "failed")
        terminal.err.write(`${overview.title}\n`);
      if (verdict.unjudged.length === 0) return;
      const message = `Too few runs to judge ${listSome(
        verdict.unjudged.map(({ series }) => series),
        5,
      )}.`;
      if (strict && verdict.status !== "failed") throw usageError(message);
      if (format !== "table") printWarnings(terminal, [{ code: "unjudged", message }]);
    });
}
