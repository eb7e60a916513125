import { createReadStream, statSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { invalidInput, isBreaklineError, option } from "@breakline/core";
import type { OptionsInput, Series } from "@breakline/core";
import { seriesOptions } from "@breakline/core/internal";
import { parseHistory, readResults, type ToolOutput } from "@breakline/history";
import { isHistory, keepMeasured, mayBeToolOutput, runsOfTable } from "@breakline/history/internal";
import { readSeries } from "@breakline/io";
import { readOptions } from "@breakline/io/internal";
import { fileErrorReason } from "@breakline/io/internal/node";
import { usageError } from "../output/messages.js";
import type { Terminal } from "../terminal.js";

export const DEFAULT_HISTORY = "breakline-history.jsonl";
export const HEAD_BYTES = 65_536;

export const tableOptions = {
  groupBy: option.names({
    description:
      "The columns that name a series. By default, those of text that tell a run's rows apart.",
  }),
  columns: option.names({
    description: "The columns that hold measurements. By default, all numbers.",
  }),
  commitColumn: option.text({
    description: "The column of commits, unless called commit, sha or the like.",
  }),
};

/** For `check` and `accept`. `record` has a `time` of its own. */
export const sourceOptions = { ...tableOptions, time: seriesOptions.time, ...readOptions };
export type SourceFlags = OptionsInput<typeof sourceOptions>;

/** Says which file an error is about. */
export async function inFile<Value>(file: string, action: () => Promise<Value>): Promise<Value> {
  try {
    return await action();
  } catch (error) {
    if (!isBreaklineError(error) || file === "-" || error.message.includes(file)) throw error;
    throw invalidInput(`In ${JSON.stringify(file)}: ${error.message}`);
  }
}

export const isFolder = (file: string): boolean =>
  statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? false;

export async function readBytes(file: string, terminal: Terminal): Promise<Buffer> {
  const source = file === "-" ? terminal.stdin() : createReadStream(file);
  if (!source) throw usageError("Name a file to read, or pipe data in.");
  try {
    const bytes = await buffer(source);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
  } catch (error) {
    const reason = fileErrorReason(error) ?? (error as Error).message;
    throw invalidInput(`Cannot read ${JSON.stringify(file)}: ${reason}.`);
  }
}

/** The runs in a history or a benchmark tool's output; undefined for anything else. */
export function parseRuns(bytes: Buffer): ToolOutput | undefined {
  // PowerShell redirects output as UTF-16.
  const decoder = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8");
  const head = decoder.decode(bytes.subarray(0, HEAD_BYTES));
  if (isHistory(head))
    return { tool: "history", defersToGit: false, ...parseHistory(decoder.decode(bytes)) };
  // A build's log may come before the results, but no log is as long as a large table.
  const isShort = bytes.length < 100 * HEAD_BYTES;
  return isShort || mayBeToolOutput(head) ? readResults(decoder.decode(bytes)) : undefined;
}

export function parseTable(bytes: Buffer, flags: SourceFlags): Promise<Series> {
  const { groupBy, commitColumn, ...reading } = flags;
  // Naming a column keeps it from being taken for the time or for row numbers.
  return readSeries(bytes, { ...reading, groupBy, batch: commitColumn });
}

/** The runs in any file that `record` takes. */
export function readRuns(
  file: string,
  flags: SourceFlags,
  terminal: Terminal,
): Promise<ToolOutput> {
  return inFile(file, async () => {
    const bytes = await readBytes(file, terminal);
    const known = parseRuns(bytes);
    if (known) return known;
    const series = await parseTable(bytes, flags).catch((error: unknown) => {
      if (!isBreaklineError(error) || error.code === "invalid-option") throw error;
      throw invalidInput(
        `This is neither a known benchmark tool's output nor a table. ${error.message}`,
      );
    });
    return { tool: "table", defersToGit: false, ...keepMeasured(runsOfTable(series, flags)) };
  });
}

/** A tool may note the commit that was checked out. That counts only where it tells files apart. */
export function ownLabelsCount(outputs: readonly ToolOutput[]): (output: ToolOutput) => boolean {
  const noted = new Set(outputs.flatMap(({ runs }) => runs.map(({ commit }) => commit)));
  noted.delete(undefined);
  return ({ defersToGit, runs }) =>
    !defersToGit || (noted.size > 1 && runs[0].commit !== undefined);
}
