import { catalogue } from "breakline";
import type { Table } from "../harness/table.js";
import { inScratchFolder, runCommand, writeSimulation, type CommandRun } from "./run-command.js";

const PATIENCE_SECONDS = 120;

function outcomeOf({ status, stdout, stderr }: CommandRun): string {
  if (status === null) return `stopped after ${PATIENCE_SECONDS} s`;
  if (status === 0) return `${stdout.trim().split("\n").length - 1} changes`;
  const message = /error: ([^]*?)\.\s/.exec(stderr)?.[1].replace(/\s+/g, " ") ?? stderr;
  return status === 2 ? message : `failed: ${message}`;
}

/** What each method and cost, or each of those named, makes of a million rows with ten steps. */
export function millionRows(names: readonly string[]): Table {
  const choices = [
    ...catalogue.detectors.map(({ id, input }) => ({
      id,
      flag: "--method",
      usesResponse: input.response === "required",
      columns: input.minColumns ?? 1,
    })),
    ...catalogue.costs.map(({ id, usesResponse }) => ({
      id,
      flag: "--cost",
      usesResponse,
      columns: 1,
    })),
  ].filter(({ id }) => names.length === 0 || names.includes(id));

  return inScratchFolder((folder) => {
    const settings = { rows: 1e6, changes: 10 };
    writeSimulation(`${folder}/1.csv`, ["steps"], settings);
    writeSimulation(`${folder}/2.csv`, ["steps", "autocorrelated"], settings);
    const rows = choices.map(({ id, flag, usesResponse, columns }) => {
      const input = usesResponse ? "2.csv --response x1" : `${Math.min(2, columns)}.csv`;
      const line = `detect ${input} ${flag} ${id} --format csv`;
      const run = runCommand(line, folder, { timeout: 1000 * PATIENCE_SECONDS });
      console.error(`${id}: ${outcomeOf(run)}`);
      return [`${flag} ${id}`, run.seconds, outcomeOf(run)];
    });
    return {
      title: "A million rows from the command line",
      header: ["with", "wall s", "outcome"],
      rows,
    };
  });
}
