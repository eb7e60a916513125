import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import type { RawColumn } from "../table/raw-column.js";
import { isRecord, type Fields } from "../table/records.js";
import { rawColumns, type Table } from "../table/table.js";
import { UNIT_DIGITS, type Meaning } from "./typed-cells.js";

/** What pandas stores about a data frame in Parquet and Arrow files. */
export interface PandasMetadata {
  readonly meanings: ReadonlyMap<unknown, Meaning>;
  /** Names of columns, or descriptions of ranges. */
  readonly index: readonly unknown[];
}

function meaningOf({ numpy_type: type, metadata }: Fields): Meaning | undefined {
  const [, kind, unit] = /^(\w+)\[([^,\]]+)/.exec(String(type)) ?? [];
  const digits = UNIT_DIGITS[unit];
  if (kind === "period") return { kind, frequency: unit };
  if (kind === "timedelta64") return { kind: "duration", digits };
  const zone = isRecord(metadata) ? metadata.timezone : undefined;
  return typeof zone === "string" ? { kind: "timestamp", digits, zone } : undefined;
}

export function pandasMetadata(json = "{}"): PandasMetadata {
  const { columns, index_columns: index } = JSON.parse(json) as Fields;
  const described = (Array.isArray(columns) ? columns : []).filter(isRecord).flatMap((column) => {
    const meaning = meaningOf(column);
    return meaning ? [[column.field_name ?? column.name, meaning] as const] : [];
  });
  return { meanings: new Map(described), index: Array.isArray(index) ? index : [] };
}

export function checkTableSize(rows: number, columns: number): void {
  if (!(rows >= 0)) throw new Error("it has no count of rows");
  enforceLimit("rows", rows);
  enforceLimit("columns", columns);
  enforceLimit("cells", rows * columns);
}

/** An index of evenly spaced numbers, such as years, is stored only as its description. */
function rangeColumn(range: Fields, rows: number, settings: ReadSettings): RawColumn[] {
  const [start, stop, step] = [range.start, range.stop, range.step].map(Number);
  if (typeof range.name !== "string" || Math.ceil((stop - start) / step) !== rows) return [];
  const [column] = rawColumns([range.name], 1, settings);
  for (let row = 0; row < rows; row++) column.push(start + row * step);
  column.isIndex = true;
  return [column];
}

/** The table of a format that has types, with its index marked. */
export function typedTable(
  columns: readonly RawColumn[],
  rows: number,
  settings: ReadSettings,
  index: readonly unknown[] = [],
): Table {
  for (const column of columns) column.isIndex = index.includes(column.name);
  const ranges = index
    .filter(isRecord)
    .filter((range) => columns.every(({ name }) => name !== range.name))
    .flatMap((range) => rangeColumn(range, rows, settings));
  const isNamed = columns.some(({ isUnnamed }) => !isUnnamed);
  const locate = (row: number): string => `Row ${row + 1}`;
  return { columns: [...ranges, ...columns], rows, warnings: [], isNamed, locate };
}
