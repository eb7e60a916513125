import type { BreaklineError } from "@breakline/core";
import { cellKind, commonest } from "../cells/kind.js";
import type { ReadSettings } from "../options.js";
import type { RawColumn } from "../table/raw-column.js";
import type { Table } from "../table/table.js";
import {
  isTruthValue,
  scanNumbers,
  settleNumbers,
  sharedMark,
  strayError,
  type NumberScan,
} from "./numbers.js";

/** A column with the kind of value that most of its cells hold. */
export interface Field {
  readonly name: string;
  readonly raw: RawColumn;
  readonly kind: "number" | "date" | "clock" | "text";
  /** For numbers: the values, or else the reason why they cannot be read. */
  readonly values?: Float64Array;
  readonly error?: BreaklineError;
  /** Under `onBadCell`, where only stray words are in the way: the values without them, and their errors. */
  readonly salvage?: { readonly values: Float64Array; readonly errors: readonly BreaklineError[] };
}

const SAMPLED_CELLS = 100;

/** A column with a fair share of numbers in a sample is worth reading in full as numbers. */
function likelyKind(raw: RawColumn): Field["kind"] {
  if (raw.isPlain()) return "number";
  const kinds = raw
    .sample(SAMPLED_CELLS)
    .map((cell) => (isTruthValue(String(cell)) ? "number" : cellKind(cell)));
  const kind = commonest(kinds);
  if (kind === "date" || kind === "clock") return kind;
  return kinds.filter((each) => each === "number").length * 4 >= kinds.length ? "number" : "text";
}

export function readFields(table: Table, settings: ReadSettings): Field[] {
  const kinds = table.columns.map(likelyKind);
  const scans = table.columns.map((raw, j) =>
    kinds[j] === "number" ? scanNumbers(raw, table) : undefined,
  );
  const mark = sharedMark(scans.filter((scan): scan is NumberScan => scan !== undefined));
  return table.columns.map((raw, j) => {
    const { name } = raw;
    const scan = scans[j];
    if (!scan) return { name, raw, kind: kinds[j] };
    if (scan.words > scan.numbers) return { name, raw, kind: "text" };
    const settled = settleNumbers(scan, table, settings, mark);
    if (settled instanceof Float64Array) return { name, raw, kind: "number", values: settled };
    const maySalvage = settings.onBadCell && scan.strays.length === scan.words;
    const values = maySalvage && settleNumbers({ ...scan, strays: [] }, table, settings, mark);
    const salvage =
      values instanceof Float64Array
        ? { values, errors: scan.strays.map((stray) => strayError(table, name, stray)) }
        : undefined;
    return { name, raw, kind: "number", error: settled, salvage };
  });
}
