import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { invalidInput } from "@breakline/core";
import { enforceLimit, enforcePacking } from "../limits.js";
import type { Pieces } from "./bytes.js";

export async function* gunzip(packed: Pieces): Pieces {
  const unpacker = createGunzip({ chunkSize: 65_536 });
  // A failure on either side ends the loop below.
  pipeline(Readable.from(packed), unpacker, () => undefined);
  let size = 0;
  try {
    for await (const piece of unpacker as Pieces) {
      size += piece.length;
      enforceLimit("bytes", size, "The unpacked input");
      enforcePacking(size, unpacker.bytesWritten);
      yield piece;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith("Z_")
      ? invalidInput(`The gzip data is damaged or cut short (${message}).`)
      : error;
  }
}
