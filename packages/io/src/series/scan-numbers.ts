import { mayGroupThousands, readNumber, type NumberReadings } from "../cells/number.js";
import { readQuantity, type Quantity } from "../cells/quantity.js";
import type { RawColumn } from "../table/raw-column.js";
import type { Table } from "../table/table.js";
import type { SuffixGroup } from "./units.js";

export type Mark = keyof NumberReadings;

export interface Found {
  readonly row: number;
  readonly text: string;
}

/** A column read as numbers, before the decimal mark and the unit are settled. */
export interface NumberScan {
  readonly column: RawColumn;
  readonly values: Record<Mark, Float64Array>;
  /** The first cell that only makes sense under each mark. */
  readonly needs: Partial<Record<Mark, Found>>;
  /** The first cell that makes sense under both marks, as different numbers. */
  readonly ambiguous?: Found;
  /** The mark that the ambiguous cells point to, taken together with the rest. */
  readonly implied?: Mark;
  /** The cells that are not numbers, up to `MOST_STRAYS`. */
  readonly strays: readonly Found[];
  readonly words: number;
  readonly numbers: number;
  /** The first cell with each kind of note. */
  readonly notes: Partial<Record<NonNullable<Quantity["note"]>, Found>>;
  /** Where any cell has letters after its number: the letters, and each row's position among them. */
  readonly suffixes?: {
    readonly known: readonly Pick<SuffixGroup, "suffix" | "isJoined">[];
    readonly codes: Uint8Array;
  };
}

export const MOST_STRAYS = 10_000;
const MOST_SUFFIXES = 40;
const TRUTH = new Map([
  ["true", { point: 1, comma: 1 }],
  ["false", { point: 0, comma: 0 }],
]);

export function isTruthValue(text: string): boolean {
  return TRUTH.has(text.toLowerCase());
}

function readingsOf(text: string, plain: number): Quantity | undefined {
  if (Number.isNaN(plain))
    return readNumber(text) ?? TRUTH.get(text.toLowerCase()) ?? readQuantity(text);
  if (!text.includes(".")) return { point: plain, comma: plain };
  return { point: plain, comma: mayGroupThousands(text) ? Math.round(plain * 1000) : NaN };
}

/** Dollars and pounds are written with a decimal point. */
function impliedMark(text: string, isGrouped: boolean): Mark | undefined {
  if (/^[-−(]?[$£]/.test(text)) return "point";
  if (!isGrouped) return undefined;
  return text.includes(",") ? "point" : "comma";
}

export function scanNumbers(column: RawColumn, { rows, mayUseDecimalComma }: Table): NumberScan {
  const point = column.numbers(rows);
  const needs: NumberScan["needs"] = { point: column.pointProof };
  if (column.isPlain()) {
    let numbers = 0;
    for (let row = 0; row < rows; row++) if (!Number.isNaN(point[row])) numbers++;
    const values = { point, comma: point };
    return { column, values, needs, strays: [], words: 0, numbers, notes: {} };
  }
  const comma = point.slice();
  const notes: NumberScan["notes"] = {};
  const known: Pick<SuffixGroup, "suffix" | "isJoined">[] = [{ suffix: "" }];
  let codes: Uint8Array | undefined;
  let ambiguous: Found | undefined;
  const strays: Found[] = [];
  let [words, numbers, doubtful] = [0, 0, 0];
  let [hasBareWhole, hasFinalZero] = [false, false];

  function keepSuffix({ suffix, isJoined }: Quantity, row: number): boolean {
    if (suffix === undefined) return true;
    const code = known.findIndex((each) => each.suffix === suffix);
    if (code < 0 && known.length === MOST_SUFFIXES) return false;
    codes ??= new Uint8Array(rows);
    codes[row] = code < 0 ? known.push({ suffix, isJoined }) - 1 : code;
    return true;
  }
  column.forEach((text, plain, row) => {
    if (plain !== 0 && Number.isInteger(plain) && !text.includes("."))
      hasBareWhole ||= Math.abs(plain) < 1000;
    if (text === "") {
      if (!Number.isNaN(plain)) numbers++;
      return;
    }
    const readings = readingsOf(text, plain);
    if (!readings || !keepSuffix(readings, row)) {
      if (words < MOST_STRAYS) strays.push({ row, text });
      words++;
      return;
    }
    numbers++;
    point[row] = readings.point;
    comma[row] = readings.comma;
    if (readings.note) notes[readings.note] ??= { row, text };
    if (Number.isNaN(readings.point)) needs.comma ??= { row, text };
    else if (Number.isNaN(readings.comma)) needs.point ??= { row, text };
    else if (readings.point !== readings.comma && (mayUseDecimalComma || text.includes(","))) {
      ambiguous ??= { row, text };
      hasFinalZero ||= /0\D*$/.test(text);
      doubtful++;
    }
  });
  // Beside a bare 963, three decimals would never end in 0, and would soon be cut to two.
  const isGrouped = hasBareWhole && (hasFinalZero || doubtful >= 50);
  const implied = ambiguous && impliedMark(ambiguous.text, isGrouped);
  const [values, suffixes] = [{ point, comma }, codes && { known, codes }];
  return { column, values, needs, ambiguous, implied, strays, words, numbers, notes, suffixes };
}
