import { invalidInput } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import type { ReadSettings } from "../options.js";
import { Grid } from "../table/grid.js";
import { LineMap } from "../table/line-map.js";
import { isRecord, Records, toCell } from "../table/records.js";
import type { Table } from "../table/table.js";

function shapeOf(item: unknown): string {
  return isRecord(item) ? "an object" : Array.isArray(item) ? "an array" : "a single value";
}

/** Gathers the items of an array, or of JSON Lines: all objects, all rows or all single values. */
export class Items {
  private readonly unit: "Item" | "Line";
  private readonly grid: Grid;
  private readonly records: Records;
  private lines = new LineMap();
  private shape: string | undefined;

  constructor(settings: ReadSettings, unit: "Item" | "Line") {
    this.unit = unit;
    this.grid = new Grid(settings, { unit });
    this.records = new Records(settings);
  }

  /** `line` counts from 1. */
  add(item: unknown, line: number): void {
    this.shape ??= shapeOf(item);
    if (item !== null && shapeOf(item) !== this.shape) {
      throw invalidInput(
        `${this.unit} ${line} is ${showValue(item)}, but the first is ${this.shape}. Give them all one shape.`,
      );
    }
    if (this.shape === "an array")
      return this.grid.add(((item ?? [null]) as unknown[]).map(toCell), line);
    this.records.add(isRecord(item) ? item : this.shape === "an object" ? {} : { value: item });
    this.lines.add(line);
  }

  flush(): void {
    if (this.shape === "an array") this.grid.flush();
  }

  finish(): void {
    if (this.shape === "an array") this.grid.finish();
  }

  /** The rows since the last call. */
  take(): Table {
    if (this.shape === "an array") return this.grid.take();
    const { lines } = this;
    this.lines = new LineMap();
    return this.records.take((row) => `${this.unit} ${lines.lineOf(row)}`);
  }
}
