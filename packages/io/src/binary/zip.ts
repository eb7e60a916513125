import { invalidInput } from "@breakline/core";
import { enforceLimit, enforcePacking } from "../limits.js";
import type { Inflate } from "../source/gunzip.js";
import { cutPieces, PIECE_BYTES, type Pieces } from "../source/pieces.js";

export interface ZipEntry {
  readonly name: string;
  /** As the zip declares it. Reading stops with an error if there is more. */
  readonly size: number;
  readonly packedSize: number;
  readonly open: () => Pieces;
}

const [END, END_64, DIRECTORY_ENTRY] = [0x06054b50, 0x06064b50, 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
const IN_ZIP_64 = 0xffffffff;
const MOST_STORED_BYTES = 65_535;
const GZIP_HEADER = /* @__PURE__ */ Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

function damaged(reason: string): Error {
  return invalidInput(
    `The input cannot be read as xlsx or zip: it may be damaged or cut short (${reason}).`,
  );
}

function littleEndian(value: number, length: number): number[] {
  return Array.from({ length }, (_, i) => (value >>> (8 * i)) & 255);
}

/** An entry dressed as gzip, so that the platform unpacks it and checks its sum. */
// eslint-disable-next-line @typescript-eslint/require-await
async function* asGzip(data: Uint8Array, method: number, sum: number, size: number): Pieces {
  yield GZIP_HEADER;
  if (method === DEFLATED) yield data;
  for (let at = 0; method === STORED && at <= data.length; at += MOST_STORED_BYTES) {
    const block = data.subarray(at, at + MOST_STORED_BYTES);
    const isLast = Number(block.length < MOST_STORED_BYTES);
    yield Uint8Array.of(
      isLast,
      ...littleEndian(block.length, 2),
      ...littleEndian(~block.length, 2),
    );
    yield block;
  }
  yield Uint8Array.of(...littleEndian(sum, 4), ...littleEndian(size, 4));
}

async function* unpack(gzip: Pieces, size: number, inflate: Inflate): Pieces {
  let left = size;
  try {
    for await (const piece of inflate(cutPieces(gzip, PIECE_BYTES))) {
      if ((left -= piece.length) < 0) throw new Error("an entry is longer than it says");
      yield piece;
    }
  } catch (error) {
    throw damaged((error as Error).message);
  }
}

function directoryStart(view: DataView): number {
  let end = view.byteLength - 22;
  const earliest = Math.max(0, end - 65_535);
  while (end >= earliest && view.getUint32(end, true) !== END) end--;
  if (end < earliest) throw damaged("it has no list of files");
  const isLarge = end >= 76 && view.getUint32(end - 76, true) === END_64;
  return isLarge ? Number(view.getBigUint64(end - 28, true)) : view.getUint32(end + 16, true);
}

/** The unpacked size, the packed size and the place of an entry, which zip64 moves to an extra field. */
function extentOf(view: DataView, at: number): number[] {
  let extra = at + 46 + view.getUint16(at + 28, true);
  const end = extra + view.getUint16(at + 30, true);
  while (extra < end && view.getUint16(extra, true) !== 1)
    extra += 4 + view.getUint16(extra + 2, true);
  let next = extra - 4;
  return [24, 20, 42].map((field) => {
    const value = view.getUint32(at + field, true);
    return value === IN_ZIP_64 ? Number(view.getBigUint64((next += 8), true)) : value;
  });
}

/** Lists the files of a zip. Offsets are those of PKWARE's ".ZIP File Format Specification". */
export function zipEntries(bytes: Uint8Array, inflate: Inflate): ZipEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number): number => view.getUint16(at, true);
  let opened = 0;
  function entryAt(at: number): ZipEntry {
    const name = new TextDecoder().decode(bytes.subarray(at + 46, at + 46 + short(at + 28)));
    const [size, packedSize, place] = extentOf(view, at);
    const start = place + 30 + short(place + 26) + short(place + 28);
    const [isLocked, method, sum] = [
      short(at + 8) & 1,
      short(at + 10),
      view.getUint32(at + 16, true),
    ];
    function open(): Pieces {
      if (isLocked || (method !== STORED && method !== DEFLATED))
        throw invalidInput("The zip has a password or an unusual packing. Unpack it first.");
      enforceLimit("bytes", size, "The unpacked input");
      // Entries may share their bytes, so all that is opened counts.
      enforcePacking((opened += size), bytes.length);
      const data = bytes.subarray(start, start + packedSize);
      return unpack(asGzip(data, method, sum, size), size, inflate);
    }
    return { name: name.replaceAll("\\", "/").replace(/^\//, ""), size, packedSize, open };
  }
  const entries: ZipEntry[] = [];
  try {
    for (let at = directoryStart(view); view.getUint32(at, true) === DIRECTORY_ENTRY;) {
      entries.push(entryAt(at));
      at += 46 + short(at + 28) + short(at + 30) + short(at + 32);
    }
  } catch (error) {
    throw error instanceof RangeError ? damaged("its list of files is broken") : error;
  }
  return entries;
}
