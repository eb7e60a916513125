import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import type { Series } from "@breakline/core";
import type { ReadOptions } from "../options.js";
import { readPieces } from "../read.js";
import { PIECE_BYTES, piecesOf, type Pieces } from "../source/pieces.js";
import { streamPieces, type RowStreamOptions } from "../stream/row-stream.js";
import type { StreamedRow } from "../stream/row-reader.js";
import { filePieces } from "./file.js";
import { isFollowed } from "./follow.js";

/** A file's path, its bytes, or a stream such as `process.stdin`. */
export type Source = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

function open(source: Source): Pieces {
  return typeof source === "string" || source instanceof URL
    ? filePieces(source)
    : piecesOf(source);
}

function inflate(packed: Pieces): Pieces {
  // A failure on either side reaches whoever reads the result.
  const unpacker = createGunzip({ chunkSize: PIECE_BYTES });
  return pipeline(Readable.from(packed, { highWaterMark: 1 }), unpacker, () => undefined);
}

/**
 * Reads a file, bytes or a stream. The format is told from the content, never from the name. A
 * header is not counted among the rows.
 *
 * @example
 * (await readSeries("examples/us-jobs.csv")).rows; // => 120
 */
export function readSeries(source: Source, options?: ReadOptions): Promise<Series> {
  return readPieces(open(source), inflate, options);
}

/**
 * Reads rows as they arrive, by the rules of `readSeries`. Each step gives the rows that have come
 * in; take them all before asking for more.
 *
 * @example
 * for await (const rows of streamRows(new TextEncoder().encode("ms\n20\n"))) {
 *   for (const { values } of rows) {
 *     values.ms; // => 20
 *   }
 * }
 */
export function streamRows(
  source: Source,
  options?: RowStreamOptions,
): AsyncGenerator<Iterable<StreamedRow>> {
  return streamPieces(open(source), inflate, options, isFollowed(source));
}
