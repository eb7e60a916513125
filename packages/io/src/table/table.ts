import type { Warning } from "@breakline/core";
import type { ReadSettings } from "../options.js";
import { RawColumn } from "./raw-column.js";

/** What every format is read into, before columns get their meanings. */
export interface Table {
  readonly columns: readonly RawColumn[];
  readonly rows: number;
  readonly warnings: readonly Warning[];
  /** Whether the file gave the columns their names. */
  readonly isNamed: boolean;
  /** Whether the format hints at it, so that even 1.234 is in doubt. */
  readonly mayUseDecimalComma?: boolean;
  /** Where a row stands in the file, to start a message: "Line 7". */
  readonly locate: (row: number) => string;
}

/** Trims the names, makes up those that are absent, and numbers those that repeat. */
export function columnNames(given: readonly string[], width: number): string[] {
  const uses = new Map<string, number>();
  return Array.from({ length: width }, (_, position) => {
    const written = given[position]?.replace(/\s+/g, " ").trim().normalize();
    const base = written || (width === 1 ? "value" : `x${position + 1}`);
    let name = base;
    while (uses.has(name)) {
      uses.set(base, (uses.get(base) ?? 1) + 1);
      name = `${base} (${uses.get(base)})`;
    }
    uses.set(name, 1);
    return name;
  });
}

/** Empty columns under the names that `columnNames` gives. */
export function rawColumns(
  given: readonly string[],
  width: number,
  { missingWords }: ReadSettings,
): RawColumn[] {
  return columnNames(given, width).map((name, j) =>
    Object.assign(new RawColumn(name, missingWords), { isUnnamed: !given[j]?.trim() }),
  );
}
