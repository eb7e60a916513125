import { open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { invalidInput } from "@breakline/core";
import { fileError } from "./file.js";

const POLL_MILLISECONDS = 200;
const PIECE_BYTES = 65_536;

const followed = new WeakSet<object>();

async function* growingPieces(path: string): AsyncGenerator<Uint8Array> {
  try {
    const file = await open(path);
    try {
      for (let position = 0; ;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(PIECE_BYTES));
        position += bytesRead;
        if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
        else if ((await file.stat()).size >= position) await sleep(POLL_MILLISECONDS);
        else
          throw invalidInput(`${JSON.stringify(path)} became shorter while it was being followed.`);
      }
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

/** A file's bytes, and then whatever is appended to it, without end. */
export function followFile(path: string): AsyncGenerator<Uint8Array> {
  const pieces = growingPieces(path);
  followed.add(pieces);
  return pieces;
}

export function isFollowed(source: string | object): boolean {
  return typeof source === "object" && followed.has(source);
}
