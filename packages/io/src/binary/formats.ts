import type { ReadSettings } from "../options.js";
import type { Inflate } from "../source/gunzip.js";
import { startsWith, type Pieces } from "../source/pieces.js";
import type { Table } from "../table/table.js";

/** What a container needs to read the files in it. */
export interface Unpacking {
  readonly inflate: Inflate;
  /** Absent inside a zip, where a further one can only be a workbook or an npz. */
  readonly readInner?: (pieces: Pieces) => Promise<Table>;
}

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
