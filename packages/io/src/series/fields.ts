import type { BreaklineError, Warning } from "@breakline/core";
import { cellKind, commonest } from "../cells/kind.js";
import { readQuantity } from "../cells/quantity.js";
import type { ReadSettings } from "../options.js";
import type { RawColumn } from "../table/raw-column.js";
import type { Table } from "../table/table.js";
import { settleNumbers, sharedMark, strayError, type Numbers } from "./numbers.js";
import { isTruthValue, scanNumbers, type Mark, type NumberScan } from "./scan-numbers.js";
import { nameWords } from "./time-names.js";

/** A column with the kind of value that most of its cells hold. */
export interface Field {
  readonly name: string;
  readonly raw: RawColumn;
  readonly kind: "number" | "date" | "clock" | "text";
  /** For numbers: the values, or else the reason why they cannot be read. */
  readonly values?: Float64Array;
  /** Text has one too, if it hides numbers and so must not be left out unasked. */
  readonly error?: BreaklineError;
  readonly mark?: Mark;
  /** What the user should know if the values are analysed. */
  readonly warnings?: readonly Warning[];
  /** Under `onBadCell`, where only stray words are in the way: the values without them, and their errors. */
  readonly salvage?: { readonly values: Float64Array; readonly errors: readonly BreaklineError[] };
}

const SAMPLED_CELLS = 100;
/** Fewer different numbers than this may be categories. */
const LEAST_DISTINCT = 5;
/** A decimal number at the start of a text, or inside as in tensor(0.25). 1.2.3 is a version. */
const WRAPPED_DECIMAL = /^(?:[^\p{L}\d]{0,3}|[\w.]+[(=][-[]*)\d+[.,]\d+(?![.\d])/u;
const LABEL_NAME = /\b(version|release|tag|id|name|label|title|code|doi|range|group|address)\b/;

/** A column with a fair share of numbers in a sample is worth reading in full as numbers. */
function likelyKind(raw: RawColumn): Field["kind"] {
  if (raw.isPlain()) return "number";
  const kinds = raw
    .sample(SAMPLED_CELLS)
    .map((cell) => (isTruthValue(String(cell)) ? "number" : cellKind(cell)));
  const kind = commonest(kinds);
  const numbers = kinds.filter((each) => each === "number").length;
  // Beside 59:30, which is no time of day, 12:30 is a duration too.
  if (kind === "date" || (kind === "clock" && numbers * 20 < kinds.length)) return kind;
  return kind === "clock" || numbers * 10 >= kinds.length ? "number" : "text";
}

/** Whether most cells hold a measurement, in a form that cannot be read. */
function hidesNumbers(raw: RawColumn): boolean {
  if (LABEL_NAME.test(nameWords(raw.name))) return false;
  const texts = raw.sample(SAMPLED_CELLS).map(String);
  const measured = texts.filter(
    (text) => WRAPPED_DECIMAL.test(text) || readQuantity(text)?.isJoined === false,
  );
  return measured.length * 2 > texts.length && new Set(measured).size >= LEAST_DISTINCT;
}

/** Many different numbers among a few words that repeat, such as "timeout", are still numbers. */
function isMostlyText({ numbers, words }: NumberScan, read: Numbers): boolean {
  if (read.strayCount * 2 <= numbers + words) return false;
  const distinct = new Set(read.values.filter(Number.isFinite).subarray(0, 1000));
  return distinct.size < LEAST_DISTINCT || new Set(read.strays.map(({ text }) => text)).size > 3;
}

function textField(raw: RawColumn, table: Table): Field {
  const { name } = raw;
  if (!hidesNumbers(raw)) return { name, raw, kind: "text" };
  const { strays, strayCount, unit } = settleNumbers(scanNumbers(raw, table), table, {}, {});
  const error = strays[0] && strayError(table, name, strays[0], { others: strayCount - 1, unit });
  return { name, raw, kind: "text", error };
}

export function numberField(
  scan: NumberScan,
  table: Table,
  settings: ReadSettings,
  shared?: Mark,
): Field {
  const { column: raw } = scan;
  const read = settleNumbers(scan, table, settings, { shared });
  if (isMostlyText(scan, read)) return textField(raw, table);
  const { values, mark, unit, strays, strayCount, markError, warnings } = read;
  const field = { name: raw.name, raw, kind: "number", mark, warnings } as const;
  if (strayCount === 0) return markError ? { ...field, error: markError } : { ...field, values };
  const error = strayError(table, raw.name, strays[0], { others: strayCount - 1, unit });
  if (!settings.onBadCell || markError || strays.length < strayCount) return { ...field, error };
  const errors = strays.map((stray) => strayError(table, raw.name, stray, { unit }));
  return { ...field, error, salvage: { values, errors } };
}

/** Where the month comes before the day, the decimal mark is a point. */
function isAmericanDate(raw: RawColumn): boolean {
  const monthFirst = /^\d\d?\/(1[3-9]|[23]\d)\/\d\d|^(\w+, )?[A-Z][a-z]+\.? \d\d?, \d{4}/;
  return raw.sample(SAMPLED_CELLS).some((cell) => monthFirst.test(String(cell)));
}

export function readFields(table: Table, settings: ReadSettings): Field[] {
  const kinds = table.columns.map(likelyKind);
  const scans = table.columns.map((raw, j) =>
    kinds[j] === "number" ? scanNumbers(raw, table) : undefined,
  );
  const isAmerican =
    !table.mayUseDecimalComma &&
    scans.some((scan) => scan?.ambiguous) &&
    (settings.dateOrder === "mdy" ||
      table.columns.some((raw, j) => kinds[j] === "date" && isAmericanDate(raw)));
  const shared =
    sharedMark(scans.filter((scan) => scan !== undefined)) ?? (isAmerican ? "point" : undefined);
  return table.columns.map((raw, j) => {
    const scan = scans[j];
    if (scan) return numberField(scan, table, settings, shared);
    return kinds[j] === "text" ? textField(raw, table) : { name: raw.name, raw, kind: kinds[j] };
  });
}
