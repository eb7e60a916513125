import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { invalidInput } from "@breakline/core";
import { enforceLimit, enforcePacking, readLimits } from "../limits.js";
import type { Pieces } from "./bytes.js";

export async function* gunzip(packed: Pieces): Pieces {
  const unpacker = createGunzip({ chunkSize: 16_384 });
  // A failure on either side ends the loop below.
  pipeline(Readable.from(packed), unpacker, () => undefined);
  const held: Buffer[] = [];
  let size = 0;
  try {
    for await (const piece of unpacker as Pieces) {
      size += piece.length;
      enforceLimit("bytes", size, "The unpacked input");
      enforcePacking(size, unpacker.bytesWritten);
      // Holding back what packs too well lets a refusal come before any parsing.
      held.push(piece);
      if (size <= readLimits.packingRatio * unpacker.bytesWritten) yield* held.splice(0);
    }
    yield* held;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith("Z_")
      ? invalidInput(`The gzip data is damaged or cut short (${message}).`)
      : error;
  }
}
