import type { Series } from "@breakline/core";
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

/** Reads a file, bytes or a stream. The format is told from the content, never from the name. */
export async function readSeries(source: Source, options?: ReadOptions): Promise<Series> {
  const settings = resolveReadOptions(options);
  const { pieces } = await peek(piecesOf(source));
  return buildSeries(await readText(pieces, settings), settings);
}

/** Reads a table, JSON or JSON Lines from text. */
export function parseSeries(text: string, options?: ReadOptions): Series {
  const settings = resolveReadOptions(options);
  const reader = new TextReader(settings);
  reader.push(text);
  return buildSeries(reader.end(), settings);
}
