import { parquetMetadata, parquetRead, parquetSchema, type ColumnData } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { RawColumn } from "../table/raw-column.js";
import { toCell } from "../table/records.js";
import { columnNames, type Table } from "../table/table.js";
import { dateText, hasClock, reading } from "./cells.js";

function append(column: RawColumn, values: ArrayLike<unknown>): void {
  const withClock = hasClock(values);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    column.push(value instanceof Date ? dateText(value, withClock) : toCell(value));
  }
}

/** Unpacks one row group at a time. */
export function readParquet(file: ArrayBuffer, settings: ReadSettings): Promise<Table> {
  return reading("Parquet", async () => {
    const metadata = parquetMetadata(file);
    const names = parquetSchema(metadata).children.map(({ element }) => element.name);
    const rows = metadata.row_groups.reduce((total, group) => total + Number(group.num_rows), 0);
    const unpacked = metadata.row_groups.reduce(
      (total, group) => total + Number(group.total_byte_size),
      0,
    );
    enforceLimit("rows", rows);
    enforceLimit("columns", names.length);
    enforceLimit("cells", rows * names.length);
    enforceLimit("bytes", unpacked, "The unpacked input");

    const columns = columnNames(names, names.length).map(
      (name) => new RawColumn(name, settings.missingWords),
    );
    const byName = new Map(names.map((name, j) => [name, columns[j]]));
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const chunks: ColumnData[] = [];
      await parquetRead({
        file,
        metadata,
        compressors,
        rowStart,
        rowEnd,
        onChunk: (chunk) => chunks.push(chunk),
      });
      if (
        chunks.reduce((total, { columnData }) => total + columnData.length, 0) !==
        (rowEnd - rowStart) * names.length
      ) {
        throw new Error("a column is shorter than its row group");
      }
      for (const { columnName, columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
        const column = byName.get(columnName);
        if (column) append(column, columnData);
      }
      rowStart = rowEnd;
    }
    return { columns, rows, warnings: [], isNamed: true, locate: (row) => `Row ${row + 1}` };
  });
}
