import { mkdirSync } from "node:fs";
import path from "node:path";
import { median } from "@breakline/core-stats";
import { figure, type Table } from "../harness/table.js";
import {
  inScratchFolder,
  runCommand,
  runNode,
  writeSimulation,
  type CommandRun,
} from "./run-command.js";

function writeInputs(folder: string): void {
  writeSimulation(path.join(folder, "100.csv"), ["steps"], { rows: 100 });
  writeSimulation(path.join(folder, "million.csv"), ["steps"], { rows: 1e6, changes: 10 });
  writeSimulation(path.join(folder, "wide.csv"), ["correlated-columns"], {
    rows: 5000,
    changes: 3,
  });
  writeSimulation(path.join(folder, "steps.csv"), ["steps"], { rows: 2000, changes: 3 });
  for (const count of [1000, 10_000]) {
    mkdirSync(path.join(folder, `${count}-files`));
    for (let seed = 0; seed < count; seed++) {
      const file = path.join(folder, `${count}-files/${seed}.csv`);
      writeSimulation(file, ["steps"], { rows: 500, changes: seed % 3, seed });
    }
  }
}

function medianRun(runs: number, run: () => CommandRun): [seconds: number, megabytes: number] {
  const results = Array.from({ length: runs }, run);
  const failed = results.find(({ status }) => status !== 0);
  if (failed) throw new Error(failed.stderr);
  return [median(results.map(({ seconds }) => seconds)), results[0].megabytes];
}

const SINGLE = ["detect 100.csv", "detect million.csv --cost mean", "detect million.csv"];

const THREADED = [
  "batch 1000-files --out out.jsonl",
  "batch 10000-files --out out.jsonl",
  "detect wide.csv --method e-divisive --permutations 499",
  "detect wide.csv --method changeforest --trees 2000",
  "detect steps.csv --method nose --sweeps 100000",
];

/** How long whole commands take, and what a second core gains. `words` keep to the commands that hold one. */
export function commandTimes(words: readonly string[]): Table[] {
  const isWanted = (line: string): boolean =>
    words.length === 0 || words.some((word) => line.includes(word));
  return inScratchFolder((folder) => {
    writeInputs(folder);
    const single = [
      ["an empty Node process", ...medianRun(9, () => runNode(["-e", ""], folder))],
      ...SINGLE.filter(isWanted).map((line) => [
        line,
        ...medianRun(5, () => runCommand(line, folder)),
      ]),
    ];
    const threaded = THREADED.filter(isWanted).map((line) => {
      const run = (threads: number, oneCore = false): [number, number] =>
        medianRun(3, () => runCommand(`${line} --threads ${threads}`, folder, { oneCore }));
      const [[pinned], [one], [two, megabytes]] = [
        run(1, process.platform === "linux"),
        run(1),
        run(2),
      ];
      return [line, pinned, one, two, `${figure(pinned / two)}x`, megabytes];
    });
    return [
      {
        title: "Median wall seconds, and peak megabytes",
        header: ["command", "s", "MB"],
        rows: single,
      },
      {
        title: "Median wall seconds of three runs, and peak megabytes on two threads",
        header: ["command", "1 core", "1 thread", "2 threads", "gain over 1 core", "MB"],
        rows: threaded,
      },
    ];
  });
}
