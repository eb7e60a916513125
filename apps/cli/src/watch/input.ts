import { statSync } from "node:fs";
import type { Warning } from "@breakline/core";
import { streamRows, type RowStreamOptions, type StreamedRow } from "@breakline/io";
import { followFile } from "@breakline/io/internal/node";
import { refuseStacked } from "../flags/input.js";
import { printWarnings, usageError } from "../output/messages.js";
import type { Terminal } from "../terminal.js";
import { rowsAlreadySeen, SeenRows, unfinishedRow, type WatchState } from "./state-file.js";

export interface WatchInput {
  readonly file: string;
  readonly follow?: boolean;
  readonly reading: RowStreamOptions;
  /** Whether a state is kept, from which a later run will go on. */
  readonly isKept: boolean;
  readonly stored?: WatchState;
}

const UNFINISHED = {
  code: "unfinished-line",
  message: "The last line has no line end and may be half written, so it is left for the next run.",
};

/** A stored monitor watches the columns that it began with, whatever a few new rows suggest. */
function storedColumns(stored: WatchState | undefined): string[] | undefined {
  type Stored = { columns?: { name: string }[]; groups?: { state: Stored }[] };
  const own = (stored ?? {}) as Stored;
  const { columns } = own.groups?.[0]?.state ?? own;
  return columns?.length ? columns.map(({ name }) => name) : undefined;
}

/** The rows that the monitor has not had, as they arrive. `seen` follows them, for the state. */
export async function openRows(
  { file, follow, reading, isKept, stored }: WatchInput,
  terminal: Terminal,
): Promise<{ steps: AsyncIterable<Iterable<StreamedRow>>; seen: SeenRows }> {
  const source = file === "-" ? terminal.stdin() : follow ? followFile(file) : file;
  if (source === undefined) throw usageError("Name a file to read, or pipe data in.");
  const seen = new SeenRows(stored);
  const options = {
    ...reading,
    columns: reading.columns ?? storedColumns(stored),
    units: seen.units,
  };
  const canReread = isKept && file !== "-" && statSync(file, { throwIfNoEntry: false })?.isFile();
  const skipped =
    stored && canReread ? await rowsAlreadySeen(streamRows(file, options), stored) : 0;
  // With no row before the unfinished one, a file that has grown cannot be told from a new one.
  const isNewSource = skipped === 0 && (stored?.source?.rows !== 0 || !canReread);
  const leftOver = stored && isNewSource ? unfinishedRow(stored) : undefined;

  function* unseen(rows: Iterable<StreamedRow>): Generator<StreamedRow> {
    for (const row of rows) {
      if (isKept) seen.add(row);
      if (!isKept || seen.count > skipped) yield row;
    }
  }
  function onWarning(warning: Warning): void {
    refuseStacked(warning);
    // A title is there at every run, and no news.
    if (warning.code !== "preamble-skipped") printWarnings(terminal, [warning]);
  }
  function onUnfinished(row: StreamedRow | undefined): void {
    seen.unfinished = row;
    printWarnings(terminal, [UNFINISHED]);
  }
  async function* steps(from: NonNullable<typeof source>): AsyncGenerator<Iterable<StreamedRow>> {
    if (leftOver) yield [leftOver];
    const stream = streamRows(from, {
      ...options,
      onWarning,
      onUnfinished: canReread ? onUnfinished : undefined,
    });
    for await (const rows of stream) yield unseen(rows);
  }
  return { steps: steps(source), seen };
}
