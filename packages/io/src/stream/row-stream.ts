import { option, type OptionsInput, type Warning } from "@breakline/core";
import { findByName, resolveOptions, seriesOptions } from "@breakline/core/internal";
import { binaryReader } from "../binary/formats.js";
import { looksLikeJson } from "../json/json-parser.js";
import { enforceLimit, readLimits } from "../limits.js";
import { readOptions, type ReadSettings } from "../options.js";
import { readTable } from "../read.js";
import { buildSeries } from "../series/build-series.js";
import { decodePieces } from "../source/decode.js";
import { peekUnpacked, type Inflate } from "../source/gunzip.js";
import type { Pieces } from "../source/pieces.js";
import type { Table } from "../table/table.js";
import { rowsOfSeries, type Rows, type StreamedRow } from "./row-reader.js";
import { cannotFollow, TextStream } from "./text-stream.js";

/** As much as `readSeries` looks at to tell the format. */
const STEP_BYTES = 65_536;

const { columns, time } = seriesOptions;
const groupBy = option.names({
  description: "Treat the rows with each value of these columns as a series.",
});
export const rowStreamOptions = { columns, time, groupBy, ...readOptions };

const isFunction = (value: unknown): boolean => typeof value === "function";
const schema = {
  ...rowStreamOptions,
  units: option.custom<Map<string, string>>({
    description: "The unit to give each column's values in. It receives those that are found.",
    expected: "a Map",
    accepts: (value) => value instanceof Map,
  }),
  onWarning: option.custom<(warning: Warning) => unknown>({
    description: "Receives the first warning of each kind.",
    expected: "a function",
    accepts: isFunction,
  }),
  onUnfinished: option.custom<(row: StreamedRow | undefined) => unknown>({
    description:
      "Receives a last line that has no line end, and so may be half written, in place of the stream.",
    expected: "a function",
    accepts: isFunction,
  }),
};

export type RowStreamOptions = OptionsInput<typeof schema>;

function wholeRows(table: Table, settings: ReadSettings): Rows {
  const series = buildSeries(table, settings);
  const chosen = settings.columns?.map((name) => findByName("columns", name, series.columns));
  const all = [...series.columns, ...(series.textColumns ?? [])];
  const groups = settings.groupBy?.map((name) => findByName("groupBy", name, all)) ?? [];
  const columns = chosen ?? series.columns.filter((column) => !groups.includes(column));
  return rowsOfSeries({ ...series, columns }, groups);
}

async function* textRows(
  texts: AsyncIterable<string>,
  stream: TextStream,
  settings: ReadSettings,
  onUnfinished: RowStreamOptions["onUnfinished"],
): AsyncGenerator<Rows> {
  let tail = "";
  for await (const text of texts) {
    const end = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1;
    const lines = end > 0 ? tail + text.slice(0, end) : "";
    tail = (end > 0 ? "" : tail) + text.slice(end);
    if (lines !== "") yield stream.push(lines, false);
    // A JSON document may be one line of any length.
    if (tail.length <= readLimits.lineCharacters) continue;
    if (!stream.hasStarted && (stream.wholeReader ?? looksLikeJson(tail))) {
      yield stream.push(tail, false);
      tail = "";
    } else enforceLimit("lineCharacters", tail.length, "A line");
  }
  const hadStarted = stream.hasStarted;
  const last = stream.push(tail, true);
  if (stream.wholeReader) yield wholeRows(stream.wholeReader.end(), settings);
  // A line of JSON shows by itself whether it is whole.
  else if (!onUnfinished || tail.trim() === "" || (/^\s*[[{]/.test(tail) && !last.error))
    yield last;
  else {
    onUnfinished(last.error ? undefined : last.rows.pop());
    yield hadStarted ? { ...last, error: undefined } : last;
  }
}

/** Whether the first bytes are enough to show a line of plain text. */
function showsLine(head: Uint8Array): boolean {
  return head[0] !== 0x1f && (head.includes(10) || head.includes(13)) && !head.includes(0);
}

export async function* streamPieces(
  source: Pieces,
  inflate: Inflate,
  options: RowStreamOptions | undefined,
  isEndless: boolean,
): AsyncGenerator<Iterable<StreamedRow>> {
  const resolved = resolveOptions("The reader", schema, options);
  const { units = new Map<string, string>(), onWarning, onUnfinished, ...settings } = resolved;
  const isWideLine = (head: Uint8Array): boolean => head[0] === 0xff && head.includes(10);
  const input = await peekUnpacked(source, inflate, (head) => showsLine(head) || isWideLine(head));
  const isBinary = binaryReader(input.head) !== undefined;
  if (isBinary && isEndless) throw cannotFollow("not text");
  const steps = isBinary
    ? [wholeRows(await readTable(input, settings, inflate), settings)]
    : textRows(
        decodePieces(input.head, input.pieces, STEP_BYTES),
        new TextStream(settings, units, isEndless),
        settings,
        onUnfinished,
      );
  const warned = new Set<string>();
  for await (const { rows, warnings, error } of steps) {
    for (const warning of warnings) {
      if (!warned.has(warning.code)) onWarning?.(warning);
      warned.add(warning.code);
    }
    if (rows.length > 0) yield rows;
    if (error) throw error as Error;
  }
}
