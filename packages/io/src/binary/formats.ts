import type { ReadSettings } from "../options.js";
import { startsWith } from "../source/pieces.js";
import type { Table } from "../table/table.js";
import type { Unpacking } from "./archive.js";

type BinaryReader = (
  bytes: Uint8Array<ArrayBuffer>,
  settings: ReadSettings,
  unpacking: Unpacking,
) => Promise<Table>;

/** The reader for a file that begins with these bytes, loaded only when used; undefined for text. */
export function binaryReader(head: Uint8Array): BinaryReader | undefined {
  if (startsWith(head, "PK\x03\x04"))
    return async (...args) => (await import("./archive.js")).readArchive(...args);
  if (startsWith(head, "\x93NUMPY"))
    return async (bytes, settings) => (await import("./numpy.js")).readNpy(bytes, settings);
  // A column may be called PAR1, but then text follows.
  if (startsWith(head, "PAR1") && head.subarray(0, 64).some((byte) => byte < 9))
    return async (bytes, settings) => (await import("./parquet.js")).readParquet(bytes, settings);
  if (startsWith(head, "ARROW1\0") || startsWith(head, "\xff\xff\xff\xff"))
    return async (bytes, settings) => (await import("./arrow.js")).readArrow(bytes, settings);
  return undefined;
}
