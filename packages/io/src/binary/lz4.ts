const FRAME_MAGIC = 0x184d2204;
const LEAST_MATCH = 4;

/** Appends one block to `output` from `start` on, and returns the new end. Matches may reach into earlier blocks. */
function unpackBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let [at, end] = [0, start];
  function lengthFrom(nibble: number): number {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[at++] === 255) length += block[at];
    return length;
  }
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    output.set(block.subarray(at, (at += literals)), end);
    end += literals;
    if (at >= block.length) break;
    const offset = block[at++] | (block[at++] << 8);
    const stop = end + lengthFrom(token & 15) + LEAST_MATCH;
    if (offset === 0 || offset > end || !(stop <= output.length)) throw new Error("bad LZ4 data");
    for (; end < stop; end++) output[end] = output[end - offset];
  }
  return end;
}

/** Unpacks a frame, as in Collet's "LZ4 Frame Format Description", to exactly `size` bytes. */
export function unpackLz4Frame(frame: Uint8Array, size: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (view.getUint32(0, true) !== FRAME_MAGIC) throw new Error("bad LZ4 data");
  const [hasBlockSums, hasSize, hasDictionary] = [16, 8, 1].map((bit) => frame[4] & bit);
  const output = new Uint8Array(size);
  let end = 0;
  let at = 7 + (hasSize ? 8 : 0) + (hasDictionary ? 4 : 0);
  for (let header; (header = view.getInt32(at, true)) !== 0;) {
    const block = frame.subarray(at + 4, at + 4 + (header & 0x7fffffff));
    // The highest bit marks a block that is stored as it is.
    if (header < 0) output.set(block, end);
    end = header < 0 ? end + block.length : unpackBlock(block, output, end);
    at += 4 + block.length + (hasBlockSums ? 4 : 0);
  }
  if (end !== size) throw new Error("bad LZ4 data");
  return output;
}
