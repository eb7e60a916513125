import { createHash, type Hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { invalidInput, parseMonitorState, type Monitor, type MonitorState } from "@breakline/core";
import { writeWholeFile, type StreamedRow } from "@breakline/io";

/** Recognises the rows of a source, so that a file which has only grown is not taken in twice. */
export class SeenRows {
  count = 0;
  private readonly hash: Hash = createHash("sha256");

  add(row: StreamedRow): void {
    this.count++;
    this.hash.update(`${row.time} ${Object.values(row.values).join()}\n`);
  }

  record(): { rows: number; sha256: string } {
    return { rows: this.count, sha256: this.hash.copy().digest("hex") };
  }
}

/** A monitor's own state, and the rows of the source that it last read. */
export type WatchState = MonitorState & { readonly source?: ReturnType<SeenRows["record"]> };

export function readState(file: string): WatchState | undefined {
  if (!existsSync(file)) return undefined;
  try {
    return parseMonitorState(JSON.parse(readFileSync(file, "utf8")));
  } catch (error) {
    const reason = error instanceof SyntaxError ? "It is not JSON." : (error as Error).message;
    throw invalidInput(`Cannot go on from \`state\` ${JSON.stringify(file)}. ${reason}`);
  }
}

export function writeState(file: string, monitor: Monitor, seen: SeenRows): void {
  writeWholeFile(file, `${JSON.stringify({ ...monitor.save(), source: seen.record() })}\n`);
}

/** How many of the first rows the stored monitor has already had: all of its source's, or none. */
export async function rowsAlreadySeen(
  pieces: AsyncIterable<Iterable<StreamedRow>>,
  { source }: WatchState,
): Promise<number> {
  if (!source?.rows) return 0;
  const seen = new SeenRows();
  for await (const rows of pieces) {
    for (const row of rows) {
      seen.add(row);
      if (seen.count === source.rows)
        return seen.record().sha256 === source.sha256 ? seen.count : 0;
    }
  }
  return 0;
}
