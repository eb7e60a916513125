import { invalidInput, type BreaklineError, type Warning } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import type { ReadSettings } from "../options.js";
import type { Table } from "../table/table.js";
import { MOST_STRAYS, type Found, type Mark, type NumberScan } from "./scan-numbers.js";
import { chooseUnit, convertUnits, type SuffixGroup } from "./units.js";

/** How a column writes its numbers. */
export interface Notation {
  readonly mark?: Mark;
  readonly unit?: SuffixGroup;
}

export interface Numbers extends Notation {
  /** NaN at each stray. */
  readonly values: Float64Array;
  /** The cells that are no numbers, or none in the column's unit, up to `MOST_STRAYS`. */
  readonly strays: readonly Found[];
  readonly strayCount: number;
  /** Why the decimal mark cannot be settled. The values hold only up to its row. */
  readonly markError?: BreaklineError;
  readonly warnings: readonly Warning[];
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

export function strayError(
  table: Table,
  column: string,
  stray: Found,
  { others = 0, unit }: { others?: number; unit?: SuffixGroup } = {},
): BreaklineError {
  const more = others > 0 ? ` (nor are ${others} more of its cells)` : "";
  const inUnit = unit?.suffix ? ` in ${showValue(unit.suffix)}` : "";
  const problem = `which is not a number${inUnit}${more}. Correct it, name it in \`missingWords\`, or choose other \`columns\`.`;
  return cellError(table, column, stray, problem);
}

function markErrorOf(
  { column, needs, ambiguous, values }: NumberScan,
  table: Table,
  settings: ReadSettings,
  mark: Mark | undefined,
): BreaklineError | undefined {
  if (!mark && ambiguous) {
    const readings = `${values.point[ambiguous.row]} or ${values.comma[ambiguous.row]}`;
    const problem = `which is ambiguous: it may be ${readings}, and no other cell tells. Set \`decimal\` to point for the first or comma for the second.`;
    return cellError(table, column.name, ambiguous, problem);
  }
  const misfit = mark === "comma" ? needs.point : needs.comma;
  if (!misfit) return undefined;
  const reason = settings.decimal ? "as `decimal` says" : "as in its other cells";
  const problem = `which is not a number if the decimal mark is a ${mark}, ${reason}. Write all its numbers one way.`;
  return cellError(table, column.name, misfit, problem);
}

/** A plain 0 is the same in any unit, and so joins no group. */
function suffixGroups({ suffixes }: NumberScan, values: Float64Array): SuffixGroup[] {
  const known = suffixes?.known ?? [{ suffix: "" }];
  const sums = known.map(() => ({ count: 0, sized: 0, logSize: 0 }));
  values.forEach((value, row) => {
    const code = suffixes?.codes[row] ?? 0;
    if (value || code > 0) sums[code].count++;
    if (!value) return;
    sums[code].sized++;
    sums[code].logSize += Math.log(Math.abs(value));
  });
  return sums
    .map(({ count, sized, logSize }, code) => ({
      ...known[code],
      count,
      typical: Math.exp(logSize / sized),
    }))
    .filter(({ count }) => count > 0);
}

/** The values in one unit: that of `known`, or else the one that suits the column. */
function inOneUnit(
  scan: NumberScan,
  written: Float64Array,
  known: SuffixGroup | undefined,
): Pick<Numbers, "values" | "unit" | "warnings"> & { misfits: Found[]; misfitCount: number } {
  const own = suffixGroups(scan, written);
  const isNew = known && !own.some(({ suffix }) => suffix === known.suffix);
  const groups = isNew ? [...own, known] : own;
  if (groups.length < 2)
    return { values: written, unit: groups[0], warnings: [], misfits: [], misfitCount: 0 };
  const unit = groups.find(({ suffix }) => suffix === known?.suffix) ?? chooseUnit(groups);
  const { factors, flags } = convertUnits(groups, unit);
  const byCode = (scan.suffixes?.known ?? [{ suffix: "" }]).map(({ suffix }) =>
    factors.get(suffix),
  );
  const values = written.slice();
  const misfits: Found[] = [];
  let misfitCount = 0;
  scan.column.forEach((text, number, row) => {
    const factor = byCode[scan.suffixes?.codes[row] ?? 0];
    if (!written[row] || factor === 1) return;
    // Rounding takes off what binary fractions add, so that 1.1 s is 1100 ms.
    values[row] = factor ? Number((written[row] * factor).toPrecision(15)) : NaN;
    if (!factor && misfitCount++ < MOST_STRAYS) misfits.push({ row, text: text || String(number) });
  });

  const name = showValue(scan.column.name);
  const converted = [...factors].flatMap(([suffix, factor]) => (factor === 1 ? [] : suffix));
  const warnings: Warning[] = [];
  if (converted.length > 0) {
    const message = `In ${name}, values in ${converted.join(", ")} were converted to ${unit.suffix || "plain numbers"}.`;
    warnings.push({ code: "units-converted", message });
  }
  if (flags.length > 0) {
    const message = `In ${name}, the letters after some values (${flags.join(", ")}) were taken as flags and set aside.`;
    warnings.push({ code: "value-flags", message });
  }
  return { values, unit, warnings, misfits, misfitCount };
}

function noteWarnings({ column, notes }: NumberScan, values: Float64Array): Warning[] {
  const codes = { bound: "bounded-values", flag: "value-flags", duration: "durations" };
  return Object.entries(notes).map(([note, { row, text }]) => ({
    code: codes[note as keyof typeof codes],
    message: `In ${showValue(column.name)}, ${showValue(text)} was read as ${values[row]}, and others like it in the same way.`,
  }));
}

/**
 * Settles the decimal mark and the unit. `shared` is the mark of the other columns, and `known` the
 * notation of this column's earlier rows.
 */
export function settleNumbers(
  scan: NumberScan,
  table: Table,
  settings: ReadSettings,
  { shared, known }: { shared?: Mark; known?: Notation },
): Numbers {
  const mark = settings.decimal ?? known?.mark ?? ownMarks(scan)[0] ?? shared;
  const markError = markErrorOf(scan, table, settings, mark);
  const written = scan.values[mark ?? "point"];
  const { values, unit, warnings, misfits, misfitCount } =
    scan.suffixes || known
      ? inOneUnit(scan, written, known?.unit)
      : { values: written, unit: undefined, warnings: [], misfits: [], misfitCount: 0 };
  return {
    values,
    mark,
    unit,
    markError,
    strays: [...scan.strays, ...misfits].sort((a, b) => a.row - b.row),
    strayCount: scan.words + misfitCount,
    warnings: [...warnings, ...noteWarnings(scan, values)],
  };
}
