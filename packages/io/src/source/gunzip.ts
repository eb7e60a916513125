import { invalidInput } from "@breakline/core";
import { enforceLimit, enforcePacking, readLimits } from "../limits.js";
import { cutPieces, peek, PIECE_BYTES, startsWith, type Pieces } from "./pieces.js";

/** The platform's own unpacking of gzip. */
export type Inflate = (packed: Pieces) => Pieces;

/** The platform takes in up to this much before it unpacks it. */
const READ_AHEAD_BYTES = 4 * PIECE_BYTES;
/** So little is parsed in no time, and a stream's first rows must not wait. */
const FREE_BYTES = 1e6;

async function* gunzip(packed: Pieces, inflate: Inflate): Pieces {
  let [packedSize, size] = [0, 0];
  let sourceFailure: Error | undefined;
  async function* counted(): Pieces {
    try {
      for await (const piece of cutPieces(packed, PIECE_BYTES)) {
        packedSize += piece.length;
        yield piece;
      }
    } catch (error) {
      throw (sourceFailure = error as Error);
    }
  }
  async function* unpacked(): Pieces {
    try {
      yield* inflate(counted());
    } catch (error) {
      throw (
        sourceFailure ??
        invalidInput(`The gzip data is damaged or cut short (${(error as Error).message}).`)
      );
    }
  }
  const held: Uint8Array[] = [];
  for await (const piece of unpacked()) {
    enforceLimit("bytes", (size += piece.length), "The unpacked input");
    enforcePacking(size, packedSize);
    // Holding back what packs too well lets a refusal come before any parsing.
    held.push(piece);
    const allowed = readLimits.packingRatio * (packedSize - READ_AHEAD_BYTES);
    if (size <= Math.max(allowed, FREE_BYTES)) yield* held.splice(0);
  }
  yield* held;
}

/** As `peek`, after unpacking the pieces if they are gzipped. */
export async function peekUnpacked(
  source: Pieces,
  inflate: Inflate,
  isEnough?: (head: Uint8Array) => boolean,
): ReturnType<typeof peek> {
  const found = await peek(source, isEnough);
  return startsWith(found.head, "\x1f\x8b") ? peek(gunzip(found.pieces, inflate), isEnough) : found;
}
