import { isAscii, isUtf8 } from "node:buffer";
import { invalidInput } from "@breakline/core";

/** Turns pieces of bytes, cut anywhere, into text. Call it with nothing to finish. */
export type Decoder = (bytes?: Buffer) => string;

/** Bytes 0x80 to 0x9F. Node 20's TextDecoder reads this code page as Latin-1, which lacks them. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const UTF8_OR_HIGH_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\x9f]/g;

/** Whatever is not UTF-8 is Windows-1252, which also mends a file that was edited in both. */
function decodeMixed(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return bytes
    .toString("latin1")
    .replace(UTF8_OR_HIGH_BYTE, (found) =>
      found.length > 1
        ? Buffer.from(found, "latin1").toString("utf8")
        : WINDOWS_1252[found.charCodeAt(0) - 0x80],
    );
}

/** Where a character that the bytes may not finish begins. */
function safeEnd(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

function eightBitDecoder(): Decoder {
  let held: Buffer = Buffer.alloc(0);
  return (piece) => {
    if (!piece) return decodeMixed(held);
    const bytes = held.length > 0 ? Buffer.concat([held, piece]) : piece;
    const end = safeEnd(bytes);
    held = bytes.subarray(end);
    return decodeMixed(bytes.subarray(0, end));
  };
}

function utf16Order(head: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > head.length / 4 && zeros[0] < head.length / 20) return "utf-16le";
  return zeros[0] > head.length / 4 && zeros[1] < head.length / 20 ? "utf-16be" : undefined;
}

/** The decoder for a file that begins with these bytes. */
export function decoderFor(start: Buffer): Decoder {
  const head = start.subarray(0, 1024);
  if (head.toString("hex", 0, 4) === "d0cf11e0") {
    throw invalidInput(
      "The input is an old xls file, or a workbook with a password. Save it as xlsx or CSV.",
    );
  }
  const order = utf16Order(head);
  if (order) {
    const decoder = new TextDecoder(order);
    return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  }
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (controls > 2 + head.length / 25) {
    throw invalidInput("The input is not text, nor Parquet, xlsx or gzip. Save it as CSV.");
  }
  return eightBitDecoder();
}
