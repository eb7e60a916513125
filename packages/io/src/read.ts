import type { Series } from "@breakline/core";
import { enforceLimit } from "./limits.js";
import { resolveReadOptions, type ReadOptions, type ReadSettings } from "./options.js";
import { buildSeries } from "./series/build-series.js";
import { peek, piecesOf, type Pieces, type Source } from "./source/bytes.js";
import { decoderFor, type Decoder } from "./source/decode.js";
import type { Table } from "./table/table.js";
import { TextReader } from "./text/text-reader.js";

async function readText(pieces: Pieces, settings: ReadSettings): Promise<Table> {
  const reader = new TextReader(settings);
  let decode: Decoder | undefined;
  for await (const piece of pieces) {
    decode ??= decoderFor(piece);
    reader.push(decode(piece));
  }
  reader.push(decode?.() ?? "");
  return reader.end();
}

async function readWhole(pieces: Pieces): Promise<ArrayBuffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const piece of pieces) {
    enforceLimit("wholeFileBytes", (size += piece.length));
    parts.push(piece);
  }
  const whole = new Uint8Array(size);
  parts.reduce((at, part) => at + part.copy(whole, at), 0);
  return whole.buffer;
}

function startsWith(head: Buffer, signature: string): boolean {
  return head.toString("latin1", 0, signature.length) === signature;
}

async function readTable(source: Pieces, settings: ReadSettings): Promise<Table> {
  let { head, pieces } = await peek(source);
  if (startsWith(head, "\x1f\x8b")) {
    const { gunzip } = await import("./source/gunzip.js");
    ({ head, pieces } = await peek(gunzip(pieces)));
  }
  if (startsWith(head, "PK\x03\x04")) {
    const { readXlsx } = await import("./binary/xlsx.js");
    return readXlsx(await readWhole(pieces), settings);
  }
  // A column may be called PAR1, but then text follows.
  if (startsWith(head, "PAR1") && head.subarray(0, 64).some((byte) => byte < 9)) {
    const { readParquet } = await import("./binary/parquet.js");
    return readParquet(await readWhole(pieces), settings);
  }
  return readText(pieces, settings);
}

/** Reads a file, bytes or a stream. The format is told from the content, never from the name. */
export async function readSeries(source: Source, options?: ReadOptions): Promise<Series> {
  const settings = resolveReadOptions(options);
  return buildSeries(await readTable(piecesOf(source), settings), settings);
}

/** Reads a table, JSON or JSON Lines from text. */
export function parseSeries(text: string, options?: ReadOptions): Series {
  const settings = resolveReadOptions(options);
  const reader = new TextReader(settings);
  reader.push(text);
  return buildSeries(reader.end(), settings);
}
