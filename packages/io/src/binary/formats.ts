import type { ReadSettings } from "../options.js";
import { startsWith } from "../source/pieces.js";
import type { Table } from "../table/table.js";

type BinaryReader = (bytes: Uint8Array<ArrayBuffer>, settings: ReadSettings) => Promise<Table>;

/** The reader for a file that begins with these bytes, loaded only when used; undefined for text. */
export function binaryReader(head: Uint8Array): BinaryReader | undefined {
  if (startsWith(head, "PK\x03\x04"))
    return async (bytes, settings) => (await import("./xlsx.js")).readXlsx(bytes.buffer, settings);
  // A column may be called PAR1, but then text follows.
  if (startsWith(head, "PAR1") && head.subarray(0, 64).some((byte) => byte < 9))
    return async (bytes, settings) =>
      (await import("./parquet.js")).readParquet(bytes.buffer, settings);
  return undefined;
}
