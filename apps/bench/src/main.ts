import { writeFileSync } from "node:fs";
import { isBreaklineError } from "@breakline/core";
import { unknownName } from "@breakline/core/internal";
import { Command } from "commander";
import { millionRows } from "./commands/million-rows.js";
import { commandTimes } from "./commands/wall-times.js";
import { discover } from "./harness/discover.js";
import { raceChart } from "./harness/race-chart.js";
import { raceTables } from "./harness/race-tables.js";
import { runRaces, type Race } from "./harness/race.js";
import type { Study } from "./harness/study.js";
import { printTable } from "./harness/table.js";
import { runTimings, type Timing } from "./harness/timing.js";

/** The entries whose name or folder is among `wanted`; all of them where that is empty. */
async function select<Entry extends { readonly name: string }>(
  kind: "races" | "timings" | "studies",
  wanted: readonly string[],
): Promise<Entry[]> {
  const found = await discover<Entry>(kind);
  const known = [...new Set(found.flatMap(({ group, entry }) => [group, entry.name]))];
  const stray = wanted.find((name) => !known.includes(name));
  if (stray !== undefined) throw unknownName(kind, "name", stray, known);
  return found
    .filter(
      ({ group, entry }) =>
        wanted.length === 0 || wanted.includes(group) || wanted.includes(entry.name),
    )
    .map(({ entry }) => entry);
}

const program = new Command("npm run bench --");

program
  .command("speed [names...]")
  .description("time Breakline beside the established libraries")
  .option("--recorded", "use recorded times even for the peers that are installed")
  .option("--chart <file>", "also draw the ratios, as SVG")
  .action(async (names: string[], { recorded, chart }: { recorded?: boolean; chart?: string }) => {
    const outcomes = runRaces(await select<Race>("races", names), recorded ?? false);
    raceTables(outcomes).forEach(printTable);
    if (chart !== undefined) writeFileSync(chart, raceChart(outcomes));
  });

program
  .command("scaling [names...]")
  .description("time and peak memory of each method at its usual size and at ten times the rows")
  .action(async (names: string[]) => {
    printTable(runTimings(await select<Timing>("timings", names)));
  });

program
  .command("commands [words...]")
  .description("time whole commands, on one thread and on two")
  .action((words: string[]) => commandTimes(words).forEach(printTable));

program
  .command("million [ids...]")
  .description("give each method and cost a million rows: it must answer, or refuse at once")
  .action((ids: string[]) => printTable(millionRows(ids)));

interface StudyFlags {
  readonly replicates?: number;
  readonly data: string;
  readonly plots?: string;
}

function studyCommand(usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .option("--replicates <count>", "in place of each study's own count", Number)
    .option("--data <folder>", "where the real data sets are", "../shared/data")
    .option("--plots <folder>", "also draw the default's answer on each labelled series");
}

async function runStudies(names: readonly string[], flags: StudyFlags): Promise<void> {
  for (const study of await select<Study>("studies", names)) {
    if (names.length === 0) {
      console.log(`${study.name}: ${study.summary}`);
      continue;
    }
    const { replicates = study.replicates, data: dataFolder, plots: plotFolder } = flags;
    (await study.run({ replicates, dataFolder, plotFolder })).forEach(printTable);
  }
}

studyCommand(
  "accuracy [names...]",
  "run simulation studies and real data sets; with no name, list them",
).action(runStudies);

studyCommand("default", "score the default on labelled and simulated series").action(
  (flags: StudyFlags) => runStudies(["auto"], flags),
);

try {
  await program.parseAsync();
} catch (error) {
  if (!isBreaklineError(error)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
