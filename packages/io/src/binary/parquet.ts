import { parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import type { ColumnData, Compressors, FileMetaData, SchemaElement } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { rawColumns, type Table } from "../table/table.js";
import { schemaMeanings, unpackingBudget, unpackZstd } from "./arrow.js";
import { checkTableSize, pandasMetadata, typedTable } from "./pandas.js";
import { reading } from "./reading.js";
import { appendTyped, type Meaning } from "./typed-cells.js";

const DIGITS: Readonly<Record<string, number>> = { MILLIS: 3, MICROS: 6, NANOS: 9 };

/** Times stay the whole numbers that they are, since a Date has no microseconds. */
const asCount = <Count>(count: Count): Count => count;
const parsers = {
  timestampFromMilliseconds: asCount,
  timestampFromMicroseconds: asCount,
  timestampFromNanoseconds: asCount,
  dateFromDays: asCount,
};

/** Parquet knows no zones, periods or durations, so `stated` has what pandas or Arrow noted. */
function meaningOf(
  { type, converted_type: older = undefined, logical_type: logical }: SchemaElement,
  stated: Meaning | undefined,
): Meaning | undefined {
  const [olderKind, olderUnit] = older?.split("_") ?? [];
  const kind = logical?.type ?? olderKind;
  const timed = logical && "unit" in logical ? logical : undefined;
  const digits = DIGITS[timed?.unit ?? olderUnit] ?? 9;
  if (kind === "DATE") return { kind: "period", frequency: "D" };
  if (kind === "TIME") return { kind: stated?.kind === "duration" ? "duration" : "clock", digits };
  if (kind !== "TIMESTAMP" && type !== "INT96") return stated;
  const zone = stated?.kind === "timestamp" ? stated.zone : undefined;
  return { kind: "timestamp", digits, zone: zone ?? (timed?.isAdjustedToUTC ? "UTC" : undefined) };
}

function noteOf({ key_value_metadata: notes }: FileMetaData, name: string): string | undefined {
  return notes?.find(({ key }) => key === name)?.value;
}

function arrowMeanings(base64: string | undefined): Map<string, Meaning | undefined> | undefined {
  try {
    return schemaMeanings(Uint8Array.from(atob(base64 ?? "?"), (letter) => letter.charCodeAt(0)));
  } catch {
    // The note is an extra, and may hold types that are newer than the library.
    return undefined;
  }
}

/** Unpacks one row group at a time. */
export function readParquet(
  bytes: Uint8Array<ArrayBuffer>,
  settings: ReadSettings,
): Promise<Table> {
  return reading("Parquet", async () => {
    const file = bytes.buffer;
    const metadata = parquetMetadata(file, { parsers });
    const elements = parquetSchema(metadata).children.map(({ element }) => element);
    const names = elements.map(({ name }) => name);
    const total = (field: "num_rows" | "total_byte_size"): number =>
      metadata.row_groups.reduce((sum, group) => sum + Number(group[field]), 0);
    checkTableSize(total("num_rows"), names.length);
    enforceLimit("bytes", total("total_byte_size"), "The unpacked input");
    const limited = unpackingBudget(bytes.length);
    const unpackers = Object.entries({ ...compressors, ZSTD: unpackZstd });
    const bounded: Compressors = Object.fromEntries(
      unpackers.map(([codec, unpack]) => [codec, limited(unpack)]),
    );

    const pandas = pandasMetadata(noteOf(metadata, "pandas"));
    const arrow = arrowMeanings(noteOf(metadata, "ARROW:schema"));
    const meanings = elements.map((each) =>
      meaningOf(each, arrow?.get(each.name) ?? pandas.meanings.get(each.name)),
    );
    const columns = rawColumns(names, names.length, settings);
    const positions = new Map(names.map((name, j) => [name, j]));
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const chunks: ColumnData[] = [];
      const onChunk = (chunk: ColumnData): unknown => chunks.push(chunk);
      await parquetRead({
        file,
        metadata,
        compressors: bounded,
        parsers,
        rowStart,
        rowEnd,
        onChunk,
      });
      const counts = names.map(() => 0);
      for (const { columnName, columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
        const j = positions.get(columnName) ?? 0;
        appendTyped(columns[j], columnData, meanings[j]);
        counts[j] += columnData.length;
      }
      if (counts.some((count) => count !== rowEnd - rowStart))
        throw new Error("a column is not as long as its row group");
      rowStart = rowEnd;
    }
    return typedTable(columns, rowStart, settings, pandas.index);
  });
}
