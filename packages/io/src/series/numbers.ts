import { invalidInput, showValue, type BreaklineError } from "@breakline/core";
import { mayGroupThousands, readNumber, type NumberReadings } from "../cells/number.js";
import type { ReadSettings } from "../options.js";
import type { RawColumn } from "../table/raw-column.js";
import type { Table } from "../table/table.js";

type Mark = keyof NumberReadings;

interface Found {
  readonly row: number;
  readonly text: string;
}

/** A column read as numbers, before the decimal mark is settled. */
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
}

const MOST_STRAYS = 10_000;
const TRUTH = new Map([
  ["true", { point: 1, comma: 1 }],
  ["false", { point: 0, comma: 0 }],
]);

export function isTruthValue(text: string): boolean {
  return TRUTH.has(text.toLowerCase());
}

function readingsOf(text: string, plain: number): NumberReadings | undefined {
  if (Number.isNaN(plain)) return readNumber(text) ?? TRUTH.get(text.toLowerCase());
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
  const point = new Float64Array(rows);
  const comma = column.isPlain() ? point : new Float64Array(rows);
  const needs: NumberScan["needs"] = { point: column.pointProof };
  let ambiguous: Found | undefined;
  const strays: Found[] = [];
  let [words, numbers, doubtful] = [0, 0, 0];
  let [hasBareWhole, hasFinalZero] = [false, false];
  column.forEach((text, plain, row) => {
    point[row] = comma[row] = plain;
    if (plain !== 0 && Number.isInteger(plain) && !text.includes("."))
      hasBareWhole ||= Math.abs(plain) < 1000;
    if (text === "") {
      if (!Number.isNaN(plain)) numbers++;
      return;
    }
    const readings = readingsOf(text, plain);
    if (!readings) {
      if (words < MOST_STRAYS) strays.push({ row, text });
      words++;
      return;
    }
    numbers++;
    point[row] = readings.point;
    comma[row] = readings.comma;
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
  return { column, values: { point, comma }, needs, ambiguous, implied, strays, words, numbers };
}

function ownMarks({ needs, implied }: NumberScan): Mark[] {
  const marks: Mark[] = needs.point ? ["point"] : [];
  if (needs.comma) marks.push("comma");
  return marks.length === 0 && implied ? [implied] : marks;
}

/** The decimal mark that some columns prove and none contradicts. */
export function sharedMark(scans: readonly NumberScan[]): Mark | undefined {
  const marks = new Set(scans.filter(({ words, numbers }) => numbers > words).flatMap(ownMarks));
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** An error about one cell. `problem` follows "Line 7: column "x" holds "y", ". */
export function cellError(
  table: Table,
  column: string,
  { row, text }: Found,
  problem: string,
): BreaklineError {
  const message = `${table.locate(row)}: column ${showValue(column)} holds ${showValue(text)}, ${problem}`;
  return invalidInput(message, { row, column });
}

export function strayError(table: Table, column: string, stray: Found, others = 0): BreaklineError {
  const more = others > 0 ? ` (nor are ${others} more of its cells)` : "";
  const problem = `which is not a number${more}. Correct it, name it in \`missingWords\`, or choose other \`columns\`.`;
  return cellError(table, column, stray, problem);
}

/** The column's numbers, or the error that names the cell which stands in the way. */
export function settleNumbers(
  scan: NumberScan,
  table: Table,
  settings: ReadSettings,
  shared: Mark | undefined,
): Float64Array | BreaklineError {
  const { column, needs, ambiguous, strays } = scan;
  const fail = (found: Found, problem: string): BreaklineError =>
    cellError(table, column.name, found, problem);
  if (strays.length > 0) return strayError(table, column.name, strays[0], scan.words - 1);
  const mark = settings.decimal ?? ownMarks(scan)[0] ?? shared;
  if (!mark && ambiguous) {
    const { point, comma } = scan.values;
    const readings = `${point[ambiguous.row]} or ${comma[ambiguous.row]}`;
    return fail(
      ambiguous,
      `which is ambiguous: it may be ${readings}, and no other cell tells. Set \`decimal\` to point for the first or comma for the second.`,
    );
  }
  const misfit = mark === "comma" ? needs.point : needs.comma;
  if (misfit) {
    const reason = settings.decimal ? "as `decimal` says" : "as in its other cells";
    return fail(
      misfit,
      `which is not a number if the decimal mark is a ${mark}, ${reason}. Write all its numbers one way.`,
    );
  }
  return scan.values[mark ?? "point"];
}
