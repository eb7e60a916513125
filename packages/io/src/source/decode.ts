import { invalidInput } from "@breakline/core";
import { joinBytes, startsWith, type Pieces } from "./pieces.js";

/** Turns pieces of bytes, cut anywhere, into text. Call it with nothing to finish. */
type Decoder = (bytes?: Uint8Array) => string;

/** Bytes 0x80 to 0x9F. Node 20's TextDecoder reads this code page as Latin-1, which lacks them. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const UTF8_OR_HIGH_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\x9f]/g;
const utf8 = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

/** Formats that people may try, by their first bytes, and what to do with each. */
const UNREAD_FORMATS = [
  ["\xd0\xcf\x11\xe0", "an old xls file, or a workbook with a password. Save it as xlsx or CSV"],
  ["\x89HDF", "HDF5 or NetCDF. Save the table as Parquet or CSV"],
  ["SQLite format 3", "an SQLite database. Pipe in a query, from sqlite3 -csv -header"],
  ["FEA1\0", "in the old Feather format. Save it again with a newer library"],
  ["\x80\x05\x95", "a Python pickle. Save the table as Parquet or CSV"],
  ["\x80\x04\x95", "a Python pickle. Save the table as Parquet or CSV"],
  ["%PDF-", "a PDF. Save the table as CSV"],
  ["\x28\xb5\x2f\xfd", "packed with zstd. Unpack it first"],
  ["\xfd7zXZ", "packed with xz. Unpack it first"],
  ["BZh91AY", "packed with bzip2. Unpack it first"],
];

/** Whatever is not UTF-8 is Windows-1252, which also mends a file that was edited in both. */
function decodeMixed(bytes: Uint8Array): string {
  const text = utf8.decode(bytes);
  if (!text.includes("\ufffd")) return text;
  return Array.from(bytes, (byte) => String.fromCharCode(byte))
    .join("")
    .replace(UTF8_OR_HIGH_BYTE, (found) =>
      found.length > 1
        ? utf8.decode(Uint8Array.from(found, (letter) => letter.charCodeAt(0)))
        : WINDOWS_1252[found.charCodeAt(0) - 0x80],
    );
}

/** Where a character that the bytes may not finish begins. */
function safeEnd(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= bytes.length - 3 && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

function eightBitDecoder(): Decoder {
  let held: Uint8Array = new Uint8Array(0);
  return (piece) => {
    if (!piece) return decodeMixed(held);
    const bytes = held.length > 0 ? joinBytes([held, piece]) : piece;
    const end = safeEnd(bytes);
    held = bytes.subarray(end);
    return decodeMixed(bytes.subarray(0, end));
  };
}

function utf16Order(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  if (!head.includes(0)) return undefined;
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > head.length / 4 && zeros[0] < head.length / 20) return "utf-16le";
  return zeros[0] > head.length / 4 && zeros[1] < head.length / 20 ? "utf-16be" : undefined;
}

/** The decoder for a file that begins with these bytes. */
function decoderFor(start: Uint8Array): Decoder {
  const head = start.subarray(0, 1024);
  const unread = UNREAD_FORMATS.find(([signature]) => startsWith(head, signature));
  if (unread) throw invalidInput(`The input is ${unread[1]}.`);
  const order = utf16Order(head);
  if (order) {
    const decoder = new TextDecoder(order);
    return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  }
  let controls = 0;
  for (let at = 0; at < head.length; at++) {
    if (head[at] < 9 || (head[at] > 13 && head[at] < 26)) controls++;
  }
  if (controls > 2 + head.length / 25) {
    throw invalidInput("The input is not text, nor a binary format that is read. Save it as CSV.");
  }
  return eightBitDecoder();
}

/** The text of pieces that begin with `head`, from at most `size` bytes at a time. */
export async function* decodePieces(
  head: Uint8Array,
  pieces: Pieces,
  size: number,
): AsyncGenerator<string> {
  let decode: Decoder | undefined;
  for await (const bytes of pieces) {
    // Failing inside the loop closes the source.
    decode ??= decoderFor(head);
    for (let at = 0; at < bytes.length; at += size) yield decode(bytes.subarray(at, at + size));
  }
  yield decode?.() ?? "";
}
