import type { Series } from "@breakline/core";
import { binaryReader } from "./binary/formats.js";
import { enforceLimit } from "./limits.js";
import { resolveReadOptions, type ReadOptions, type ReadSettings } from "./options.js";
import { buildSeries } from "./series/build-series.js";
import { decodePieces } from "./source/decode.js";
import { peekUnpacked, type Inflate } from "./source/gunzip.js";
import { PIECE_BYTES, wholeOf, type Pieces } from "./source/pieces.js";
import type { Table } from "./table/table.js";
import { TextReader } from "./text/text-reader.js";

/** `head` is the start of `pieces`, which are not gzipped. */
export async function readTable(
  { head, pieces }: { head: Uint8Array; pieces: Pieces },
  settings: ReadSettings,
  inflate: Inflate,
  isInner = false,
): Promise<Table> {
  const readBinary = binaryReader(head);
  const readInner = async (inner: Pieces): Promise<Table> =>
    readTable(await peekUnpacked(inner, inflate), settings, inflate, true);
  const unpacking = isInner ? { inflate } : { inflate, readInner };
  if (readBinary) return readBinary(await wholeOf(pieces), settings, unpacking);
  const reader = new TextReader(settings);
  let size = 0;
  for await (const text of decodePieces(head, pieces, PIECE_BYTES)) {
    enforceLimit("bytes", (size += text.length));
    reader.push(text);
  }
  return reader.end();
}

export async function readPieces(
  pieces: Pieces,
  inflate: Inflate,
  options?: ReadOptions,
): Promise<Series> {
  const settings = resolveReadOptions(options);
  return buildSeries(
    await readTable(await peekUnpacked(pieces, inflate), settings, inflate),
    settings,
  );
}

/**
 * Reads a table, JSON or JSON Lines from text. A header is not counted among the rows.
 *
 * @example
 * parseSeries("date,sales\n2020-01-01,5\n").columns[0].name; // => sales
 */
export function parseSeries(text: string, options?: ReadOptions): Series {
  const settings = resolveReadOptions(options);
  const reader = new TextReader(settings);
  reader.push(text);
  return buildSeries(reader.end(), settings);
}
