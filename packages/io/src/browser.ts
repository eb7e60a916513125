import type { Series } from "@breakline/core";
import type { ReadOptions } from "./options.js";
import { readPieces } from "./read.js";
import { piecesOf, type Content, type Pieces } from "./source/pieces.js";

export { readLimits } from "./limits.js";
export type { ReadOptions } from "./options.js";
export { parseSeries } from "./read.js";
export type { Content } from "./source/pieces.js";
export { formatCsv, type CsvCell } from "./write/csv.js";

/** Not every browser can loop over a stream. */
async function* piecesOfStream(stream: ReadableStream<Uint8Array>): Pieces {
  const reader = stream.getReader();
  try {
    for (let next; !(next = await reader.read()).done;) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

function inflate(packed: Pieces): Pieces {
  const iterator = packed[Symbol.asyncIterator]();
  const source = new ReadableStream<BufferSource>({
    async pull(controller) {
      const next = await iterator.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value as Uint8Array<ArrayBuffer>);
    },
    cancel: async () => void (await iterator.return?.()),
  });
  return piecesOfStream(source.pipeThrough(new DecompressionStream("gzip")));
}

/**
 * Reads a File, bytes or a stream, in any of the formats that are read under Node.
 *
 * @example
 * (await readSeries(new Blob(["ms\n20\n21\n"]))).rows; // => 2
 */
export function readSeries(source: Blob | Content, options?: ReadOptions): Promise<Series> {
  const pieces = source instanceof Blob ? piecesOfStream(source.stream()) : piecesOf(source);
  return readPieces(pieces, inflate, options);
}
