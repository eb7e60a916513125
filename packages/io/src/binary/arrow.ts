import { CompressionType, setCompressionCodec, tableFromIPC, Type } from "@uwdata/flechette";
import type { Batch, DataType } from "@uwdata/flechette";
import { decompressZstd } from "hyparquet-compressors";
import { enforceLimit, enforcePacking } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { rawColumns, type Table } from "../table/table.js";
import { checkArrowCounts } from "./arrow-check.js";
import { unpackLz4Frame } from "./lz4.js";
import { checkTableSize, pandasMetadata, typedTable } from "./pandas.js";
import { reading } from "./reading.js";
import { appendTyped, type Meaning } from "./typed-cells.js";

type Unpack = (bytes: Uint8Array, size: number) => Uint8Array;

/** The library takes a buffer for the result, which its types leave out. */
export const unpackZstd: Unpack = (bytes, size) =>
  (decompressZstd as (bytes: Uint8Array, into: Uint8Array) => Uint8Array)(
    bytes,
    new Uint8Array(size),
  );

/** Gives unpackers that together refuse to make more of a file than the limits allow. */
export function unpackingBudget(fileSize: number): (unpack: Unpack) => Unpack {
  let total = 0;
  return (unpack) => (bytes, size) => {
    enforceLimit("bytes", (total += size), "The unpacked input");
    enforcePacking(total, fileSize);
    return unpack(bytes, size);
  };
}

function meaningOf(type: DataType): Meaning | undefined {
  // Arrow numbers its units from 0 for seconds to 3 for nanoseconds.
  if (type.typeId === Type.Timestamp)
    return { kind: "timestamp", digits: 3 * type.unit, zone: type.timezone ?? undefined };
  if (type.typeId === Type.Time) return { kind: "clock", digits: 3 * type.unit };
  if (type.typeId === Type.Duration) return { kind: "duration", digits: 3 * type.unit };
  return type.typeId === Type.Date ? { kind: "timestamp", digits: 3 } : undefined;
}

/** Whether a batch claims more rows than it has values for. */
function isCutShort({ length, type, values, offsets }: Batch<unknown>): boolean {
  const stored = offsets ?? values;
  return stored !== undefined && stored.length * (type.typeId === Type.Bool ? 8 : 1) < length;
}

/** The meanings in a schema by itself, as Parquet files carry one. */
export function schemaMeanings(schema: Uint8Array): Map<string, Meaning | undefined> {
  checkArrowCounts(schema);
  return new Map(
    tableFromIPC(schema).schema.fields.map(({ name, type }) => [name, meaningOf(type)]),
  );
}

/** Reads Arrow's file and stream formats. Feather 2 is the former. */
export function readArrow(bytes: Uint8Array, settings: ReadSettings): Promise<Table> {
  return reading("Arrow", () => {
    checkArrowCounts(bytes);
    const limited = unpackingBudget(bytes.length);
    const encode = (plain: Uint8Array): Uint8Array => plain;
    setCompressionCodec(CompressionType.LZ4_FRAME, { decode: limited(unpackLz4Frame), encode });
    setCompressionCodec(CompressionType.ZSTD, { decode: limited(unpackZstd), encode });
    const table = tableFromIPC(bytes, { useBigInt: true, useBigIntTimestamp: true });
    const { numRows: rows, schema } = table;
    checkTableSize(rows, schema.fields.length);
    // Nulls and runs take no room, so a small file may claim any number of them.
    enforcePacking(8 * rows * schema.fields.length, 64 * bytes.length);
    const pandas = pandasMetadata(schema.metadata?.get("pandas"));
    const names = schema.fields.map(({ name }) => name);
    const columns = rawColumns(names, names.length, settings);
    schema.fields.forEach(({ name, type }, j) => {
      const source = table.getChildAt(j);
      if (source.length !== rows || source.data.some(isCutShort))
        throw new Error("a column is not as long as the table");
      const isNested = "children" in type && type.typeId !== Type.RunEndEncoded;
      const values = Array.from({ length: rows }, (_, row): unknown =>
        isNested ? [] : source.at(row),
      );
      appendTyped(columns[j], values, meaningOf(type) ?? pandas.meanings.get(name));
    });
    return typedTable(columns, rows, settings, pandas.index);
  });
}
