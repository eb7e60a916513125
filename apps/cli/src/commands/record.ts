import { invalidOption, option, type OptionsInput } from "@breakline/core";
import type { Run, ToolOutput } from "@breakline/history";
import { describeCommit, recordRuns } from "@breakline/history/files";
import { mergeRuns } from "@breakline/history/internal";
import { readDate, readOptions } from "@breakline/io/internal";
import { formatCount } from "@breakline/report/internal";
import type { Command } from "commander";
import { addSchemaFlags } from "../flags/schema-flags.js";
import {
  DEFAULT_HISTORY,
  isFolder,
  ownLabelsCount,
  readRuns,
  tableOptions,
} from "../history/results.js";
import { printWarnings, usageError } from "../output/messages.js";
import { printable } from "../output/style.js";
import type { Session } from "../session.js";

const recordOptions = {
  history: option.text({ description: "The history to add to.", default: DEFAULT_HISTORY }),
  commit: option.text({ description: "The commit that was measured. By default, git's HEAD." }),
  branch: option.text({
    description: "Its branch. By default the current one, or the one that CI names.",
  }),
  time: option.text({
    description: "Its time, which orders the history. By default, the commit's.",
  }),
  prefix: option.text({
    description: "Put this before each name, to keep machines or suites apart.",
  }),
};

type RecordFlags = OptionsInput<typeof recordOptions>;

function isoTime(time: string): string {
  const at = /^\d{9,10}$/.test(time) ? 1000 * Number(time) : readDate(time, "ymd")?.at;
  if (at === undefined || Number.isNaN(at))
    throw invalidOption("time", time, "a date such as 2024-05-01T12:00:00Z");
  return new Date(at).toISOString().replace(".000Z", "Z");
}

/** Flags come first, then what the file says, then git. */
function labeller(flags: RecordFlags): (run: Run, isOwn: boolean) => Run {
  const given = flags.time === undefined ? undefined : isoTime(flags.time);
  const git = describeCommit(flags.commit);
  const commit = git.commit ?? flags.commit;
  return (run, isOwn) => {
    const results = run.results.map((each) => ({
      ...each,
      name: (flags.prefix ?? "") + each.name,
    }));
    const isElsewhere =
      flags.commit === undefined && (run.commit ?? run.time) !== undefined && (isOwn || !commit);
    const source = isElsewhere ? run : { ...git, commit };
    return {
      commit: source.commit,
      branch: flags.branch ?? source.branch,
      time: given ?? source.time,
      results,
    };
  };
}

function requireOneRun(outputs: readonly ToolOutput[]): void {
  const runs = mergeRuns(outputs.flatMap(({ defersToGit, runs }) => (defersToGit ? [] : runs)));
  if (runs.filter(({ commit, time }) => commit ?? time).length > 1)
    throw usageError("`commit` and `time` are for one run, but these results are of several.");
}

function describe(added: readonly Run[], history: string): string {
  if (added.length === 0) return `Already in ${history}: nothing added.`;
  if (added.length > 1) return `Added ${formatCount(added.length, "run")} to ${history}.`;
  const [{ commit, branch, results }] = added;
  const of = `${commit ? ` of ${commit.slice(0, 12)}` : ""}${branch ? ` on ${branch}` : ""}`;
  return `Added ${formatCount(results.length, "result")}${of} to ${history}.`;
}

export function configure(command: Command, { terminal }: Session): void {
  const values: () => RecordFlags = addSchemaFlags(command, recordOptions, "The run");
  const reading = addSchemaFlags(command, { ...tableOptions, ...readOptions }, "Reading a table");

  command
    .argument(
      "<results...>",
      "a benchmark tool's output, or a table of names and values; - for standard input",
    )
    .action(async (files: string[]) => {
      const flags = values();
      for (const [name, value] of Object.entries(flags))
        if (value === "" && name !== "prefix")
          throw invalidOption(name, value, "more than an empty text");
      const { history = DEFAULT_HISTORY } = flags;
      const label = labeller(flags);
      const outputs = [];
      for (const file of files) {
        if (isFolder(file))
          throw usageError(
            `${JSON.stringify(file)} is a folder. Name its files, or give it to "breakline check".`,
          );
        outputs.push(await readRuns(file, reading(), terminal));
      }
      if ((flags.commit ?? flags.time) !== undefined) requireOneRun(outputs);

      const isOwn = ownLabelsCount(outputs);
      const parts = outputs.flatMap((output) =>
        mergeRuns(output.runs.map((run) => label(run, isOwn(output)))),
      );
      const runs = mergeRuns(parts);
      const added = recordRuns(history, runs);

      const count = (list: readonly Run[]): number =>
        list.reduce((sum, { results }) => sum + results.length, 0);
      const remarks = [
        [
          count(parts) > count(runs),
          "repeats",
          "Several files have the same benchmark. They count as repeats in one run, at their median.",
        ],
        [
          added.some((run) => !run.commit),
          "no-commit",
          "There is no git commit here, so a check cannot name one. Give `commit`.",
        ],
      ] as const;
      printWarnings(terminal, [
        ...outputs.flatMap(({ warnings }) => warnings),
        ...remarks.filter(([holds]) => holds).map(([, code, message]) => ({ code, message })),
      ]);
      terminal.out.write(`${printable(describe(added, history))}\n`);
    });
}
