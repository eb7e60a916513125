import { enforceLimit } from "../limits.js";

export type Pieces = AsyncIterable<Uint8Array>;

/** Bytes, or a stream of bytes or text. */
export type Content = Uint8Array | AsyncIterable<Uint8Array | string>;

/** Small enough to die young. */
export const PIECE_BYTES = 16_384;
const HEAD_BYTES = 1024;

/** The content as bytes, in the pieces in which it arrives. */
export async function* piecesOf(content: Content): Pieces {
  for await (const chunk of content instanceof Uint8Array ? [content] : content)
    yield typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk;
}

/** The same bytes, with no piece longer than `size`. */
export async function* cutPieces(pieces: Pieces, size: number): Pieces {
  for await (const bytes of pieces) {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

export async function wholeOf(pieces: Pieces): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    enforceLimit("wholeFileBytes", (size += piece.length));
    parts.push(piece);
  }
  return joinBytes(parts);
}

/** `signature` has a character for each byte. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((letter, at) => bytes[at] === letter.charCodeAt(0));
}

/** The first bytes, and the pieces again from the start. `isEnough` may end the wait for more. */
export async function peek(
  pieces: Pieces,
  isEnough?: (head: Uint8Array) => boolean,
): Promise<{ head: Uint8Array; pieces: Pieces }> {
  const iterator = pieces[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array(0);
  while (head.length < HEAD_BYTES && !isEnough?.(head)) {
    const next = await iterator.next();
    if (next.done) break;
    head = head.length === 0 ? next.value : joinBytes([head, next.value]);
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
