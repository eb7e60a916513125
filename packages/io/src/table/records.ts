import type { Cell } from "../cells/kind.js";
import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { RawColumn } from "./raw-column.js";
import { columnNames, type Table } from "./table.js";

export type Fields = Record<string, unknown>;

export function isRecord(value: unknown): value is Fields {
  const isObject = typeof value === "object" && value !== null;
  return isObject && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** A value of a format that has types, as a cell. */
export function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (typeof value === "string") {
    enforceLimit("cellCharacters", value.length);
    return value.replaceAll("\0", "");
  }
  if (typeof value === "bigint")
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === "boolean") return String(value);
  return value === null || value === undefined ? NaN : "[nested]";
}

/** Gathers records into a Table. A field that a record lacks is missing; nested ones are named a.b. */
export class Records {
  private readonly columns = new Map<string, { column: RawColumn; rows: number }>();
  private readonly settings: ReadSettings;
  private rows = 0;
  private values = 0;

  constructor(settings: ReadSettings) {
    this.settings = settings;
  }

  add(record: Fields): void {
    this.addFields(record, "");
    enforceLimit("rows", ++this.rows);
    const cells = this.rows * this.columns.size;
    enforceLimit("cells", cells);
    if (cells > 5e6) enforceLimit("cellsPerValue", cells / this.values);
  }

  /** The rows since the last call. */
  take(locate: Table["locate"]): Table {
    const names = columnNames([...this.columns.keys()], this.columns.size);
    const columns = [...this.columns.values()].map(({ column, rows }, j) => {
      for (let row = rows; row < this.rows; row++) column.push(NaN);
      column.name = names[j];
      return column;
    });
    const { rows } = this;
    this.columns.clear();
    this.rows = this.values = 0;
    return { columns, rows, warnings: [], isNamed: true, locate };
  }

  private addFields(record: Fields, prefix: string): void {
    for (const key of Object.keys(record)) {
      const value = record[key];
      if (isRecord(value)) this.addFields(value, `${prefix}${key.trim()}.`);
      else this.addCell(prefix === "" ? key : prefix + key.trim(), toCell(value));
    }
  }

  private addCell(name: string, cell: Cell): void {
    let entry = this.columns.get(name);
    if (!entry) {
      entry = { column: new RawColumn(name, this.settings.missingWords), rows: 0 };
      this.columns.set(name, entry);
      enforceLimit("columns", this.columns.size);
    }
    // A flat "a.b" and a nested one may meet in one record; the first stands.
    if (entry.rows > this.rows) return;
    for (; entry.rows < this.rows; entry.rows++) entry.column.push(NaN);
    entry.column.push(cell);
    entry.rows++;
    this.values++;
  }
}
