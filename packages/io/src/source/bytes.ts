import { readFileSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { invalidInput } from "@breakline/core";
import { enforceLimit } from "../limits.js";

/** A file's path, its bytes, or a stream such as `process.stdin`. */
export type Source = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

export type Pieces = AsyncIterable<Buffer>;

const PIECE_BYTES = 16_384;
const READ_BYTES = 16 * PIECE_BYTES;
const HEAD_BYTES = 1024;

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its links form a loop",
};

/** A failure of the file system that the user can mend becomes bad input; others stay as they are. */
export function fileError(error: unknown, action: "read" | "write", path: string | URL): unknown {
  const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ""];
  return reason ? invalidInput(`Cannot ${action} ${JSON.stringify(path)}: ${reason}.`) : error;
}

async function* filePieces(path: string | URL): Pieces {
  try {
    const status = statSync(path);
    // Among thousands of small files, waiting for each call would take longer than reading them.
    if (status.isFile() && status.size > 0 && status.size <= READ_BYTES) {
      yield readFileSync(path);
      return;
    }
    enforceLimit("bytes", status.size, "The file");
    const file = await open(path);
    try {
      for (;;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(READ_BYTES));
        if (bytesRead === 0) return;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

/** The source in pieces that are small enough to die young. */
export async function* piecesOf(source: Source, isEndless = false): Pieces {
  const isPath = typeof source === "string" || source instanceof URL;
  const chunks = isPath ? filePieces(source) : source instanceof Uint8Array ? [source] : source;
  let total = 0;
  for await (const chunk of chunks) {
    const bytes =
      typeof chunk === "string"
        ? Buffer.from(chunk)
        : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    if (!isEndless) enforceLimit("bytes", (total += bytes.length));
    for (let at = 0; at < bytes.length; at += PIECE_BYTES)
      yield bytes.subarray(at, at + PIECE_BYTES);
  }
}

/** The first bytes, and the pieces again from the start. */
export async function peek(pieces: Pieces): Promise<{ head: Buffer; pieces: Pieces }> {
  const iterator = pieces[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* again(): Pieces {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, pieces: again() };
}
