import { createHash, type Hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { invalidInput, type Monitor, type MonitorState } from "@breakline/core";
import { parseMonitorState } from "@breakline/core/internal";
import { writeWholeFile, type StreamedRow } from "@breakline/io";

/** What a state keeps of the input that it last read. */
interface SourceRecord {
  readonly rows: number;
  readonly sha256: string;
  /** The unit of each column, so that "1.2 s" in the next input follows on from "900 ms". */
  readonly units?: Record<string, string>;
  /** A last row with no line end, which the monitor has not had. Null stands for a missing value. */
  readonly unfinished?: {
    readonly values: Record<string, number | null>;
    readonly time?: string;
    readonly group?: string;
  };
}

/** A monitor's own state, and the rows of the source that it last read. */
export type WatchState = MonitorState & {
  readonly source?: SourceRecord;
  readonly groupBy?: readonly string[];
};

/** Recognises the rows of a source, so that a file which has only grown is not taken in twice. */
export class SeenRows {
  count = 0;
  unfinished: StreamedRow | undefined;
  readonly units: Map<string, string>;
  private readonly hash: Hash = createHash("sha256");

  constructor(stored?: WatchState) {
    this.units = new Map(Object.entries(stored?.source?.units ?? {}));
  }

  add(row: StreamedRow): void {
    this.count++;
    this.hash.update(`${row.group ?? ""}${row.time} ${Object.values(row.values).join()}\n`);
  }

  record(): SourceRecord {
    const { count: rows, units, unfinished } = this;
    const sha256 = this.hash.copy().digest("hex");
    return { rows, sha256, units: Object.fromEntries(units), unfinished };
  }
}

function holdsOnly(value: unknown, fits: (entry: unknown) => boolean): boolean {
  return typeof value === "object" && value !== null && Object.values(value).every(fits);
}

function isSourceRecord(source: Partial<SourceRecord> | null): boolean {
  if (source === null) return false;
  const { rows = NaN, sha256, units = {}, unfinished = { values: {} } } = source;
  return (
    Number.isInteger(rows) &&
    rows >= 0 &&
    /^[\da-f]{64}$/.test(String(sha256)) &&
    holdsOnly(units, (unit) => typeof unit === "string") &&
    holdsOnly(unfinished?.values, (value) => value === null || typeof value === "number")
  );
}

export function readState(file: string): WatchState | undefined {
  if (!existsSync(file)) return undefined;
  try {
    const state: WatchState = parseMonitorState(JSON.parse(readFileSync(file, "utf8")));
    if (state.source === undefined || isSourceRecord(state.source)) return state;
    throw invalidInput('Its "source" is invalid.');
  } catch (error) {
    const reason = error instanceof SyntaxError ? "It is not JSON." : (error as Error).message;
    throw invalidInput(`Cannot go on from \`state\` ${JSON.stringify(file)}. ${reason}`);
  }
}

export function writeState(file: string, monitor: Pick<Monitor, "save">, seen: SeenRows): void {
  writeWholeFile(file, `${JSON.stringify({ ...monitor.save(), source: seen.record() })}\n`);
}

/** The stored source's last row, if it had no line end. It was whole after all if another source follows. */
export function unfinishedRow({ source }: WatchState): StreamedRow | undefined {
  if (!source?.unfinished) return undefined;
  const entries = Object.entries(source.unfinished.values);
  const values = Object.fromEntries(entries.map(([name, value]) => [name, value ?? NaN]));
  return { ...source.unfinished, values };
}

/** How many of the first rows the stored monitor has already had: all of its source's, or none. */
export async function rowsAlreadySeen(
  pieces: AsyncIterable<Iterable<StreamedRow>>,
  { source }: WatchState,
): Promise<number> {
  if (!source?.rows) return 0;
  // Older states know a row by its date alone, without the time of day from the next column.
  const [seen, byDate] = [new SeenRows(), source.units ? undefined : new SeenRows()];
  for await (const rows of pieces) {
    for (const row of rows) {
      seen.add(row);
      byDate?.add({ ...row, time: row.time?.replace(/ \d\d?:\d\d.*$/, "") });
      if (seen.count < source.rows) continue;
      return [seen, byDate].some((each) => each?.record().sha256 === source.sha256)
        ? seen.count
        : 0;
    }
  }
  return 0;
}
