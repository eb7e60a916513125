import { readdirSync } from "node:fs";
import path from "node:path";
import { invalidInput, type Warning } from "@breakline/core";
import { metricsOfRuns, metricsOfTable, type Metric, type Run } from "@breakline/history";
import { describeCommit } from "@breakline/history/files";
import { mergeRuns } from "@breakline/history/internal";
import type { Terminal } from "../terminal.js";
import { inFile, isFolder, ownLabelsCount, parseRuns, parseTable, readBytes } from "./results.js";
import { readRuns, type SourceFlags } from "./results.js";

interface Source {
  readonly metrics: Metric[];
  readonly warnings: readonly Warning[];
  /** The branch of a history's last line, whose commit need not be the newest. */
  readonly lastBranch?: string;
}

/** What asv keeps beside its results, and what people keep beside theirs. */
const NOT_RESULTS = /^\.|^(machine|benchmarks)\.json$|\.accepted\.jsonl$|\.(md|html|png|svg)$/i;
/** The reader's remarks on what a check does by itself. */
const HANDLED = ["stacked-groups", "row-numbers"];

/** A file's name stands in for its commit. If it is a hash, the names are in no order, so git must give one. */
function labelOfFile(file: string, time: string | undefined): Omit<Run, "results"> {
  const commit = path.basename(file).replace(/(\.[a-z]+)+$/i, "");
  if (!/^(?=.*[a-f])[\da-f]{7,}$/.test(commit)) return { commit, time };
  const known = describeCommit(commit).time ?? time;
  if (known) return { commit, time: known };
  throw invalidInput(
    `Nothing tells when ${JSON.stringify(file)} was run: git does not know that commit. Check from within the repository, or start the files' names with a date or a number.`,
  );
}

/** Each file is a run, in the order of their own times or else of their names. */
async function readFolder(folder: string, flags: SourceFlags, terminal: Terminal): Promise<Source> {
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && !NOT_RESULTS.test(entry.name))
    .map(({ name }) => path.join(folder, name))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  if (files.length === 0)
    throw invalidInput(`The folder ${JSON.stringify(folder)} has no results.`);
  const outputs = [];
  for (const file of files) outputs.push(await readRuns(file, flags, terminal));
  const isLabelled = ownLabelsCount(outputs);
  const runs = outputs.flatMap((output, i) =>
    mergeRuns(output.runs).map((run, _, { length }) =>
      isLabelled(output) && (run.commit !== undefined || length > 1)
        ? run
        : { results: run.results, ...labelOfFile(files[i], run.time) },
    ),
  );
  return { metrics: metricsOfRuns(runs), warnings: outputs.flatMap(({ warnings }) => warnings) };
}

/** The series of a history, a table, or a folder of benchmark results. */
export function readSource(
  source: string,
  flags: SourceFlags,
  terminal: Terminal,
): Promise<Source> {
  if (isFolder(source)) return readFolder(source, flags, terminal);
  return inFile(source, async () => {
    const bytes = await readBytes(source, terminal);
    const known = parseRuns(bytes);
    if (known) {
      const lastBranch = known.tool === "history" ? known.runs.at(-1)?.branch : undefined;
      return { metrics: metricsOfRuns(known.runs), warnings: known.warnings, lastBranch };
    }
    const series = await parseTable(bytes, flags);
    const warnings = series.warnings?.filter(({ code }) => !HANDLED.includes(code)) ?? [];
    return { metrics: metricsOfTable(series, flags), warnings };
  });
}
