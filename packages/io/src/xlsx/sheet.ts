import type { ZipEntry } from "../binary/zip.js";
import { clockLabel, DAY } from "../cells/calendar.js";
import type { Cell } from "../cells/kind.js";
import { enforceLimit } from "../limits.js";
import type { TimeStyle } from "./styles.js";
import { visitXml, type XmlVisitor } from "./xml.js";

/** What the sheets of a workbook share. */
export interface Shared {
  readonly strings: readonly string[];
  readonly styles: readonly TimeStyle[];
  /** The serial number of 1 January 1970. */
  readonly serialOf1970: number;
}

/** With holes for empty cells. */
export type SheetRow = (Cell | Date | undefined)[];

export interface Sheet {
  /** The rows that hold anything, by their number from 1. */
  readonly rows: Map<number, SheetRow>;
  /** The first formula with no stored result. */
  readonly uncomputed?: string;
}

/** The year 9999 ends here. */
const LAST_SERIAL = 2_957_003;

/** Gathers the text of a string with its formatted runs, and without its phonetic guide. */
export function stringGatherer(): Required<Pick<XmlVisitor, "open" | "close">> & {
  take: () => string;
} {
  let [text, isPhonetic] = ["", false];
  return {
    open: (name) => void (isPhonetic ||= name === "rPh"),
    close(name, content) {
      if (name === "rPh") isPhonetic = false;
      if (name === "t" && !isPhonetic) text += content;
    },
    take() {
      const whole = text.replace(/_x([\dA-F]{4})_/g, (_, code: string) =>
        String.fromCharCode(parseInt(code, 16)),
      );
      text = "";
      return whole.replaceAll("\0", "");
    },
  };
}

function placeOf(reference: string): { column: number; row: number } {
  const [, letters, row] = /^\$?([A-Z]{1,3})\$?(\d{1,7})$/.exec(reference.toUpperCase()) ?? [];
  if (!letters) throw new Error("a cell has a bad reference");
  const column = [...letters].reduce(
    (number, letter) => number * 26 + letter.charCodeAt(0) - 64,
    0,
  );
  return { column: column - 1, row: Number(row) };
}

/** Excel's times are fractions of a day, so a whole second may be off by a millisecond. */
function milliseconds(days: number): number {
  const exact = Math.round(days * DAY);
  const second = Math.round(exact / 1000) * 1000;
  return Math.abs(second - exact) <= 1 ? second : exact;
}

function numberCell(value: number, style: TimeStyle, { serialOf1970 }: Shared): Cell | Date {
  if (!style || !(Math.abs(value) < LAST_SERIAL)) return value;
  if (style !== "duration" && value >= 0 && value < 1) return clockLabel(milliseconds(value));
  // A time of day past midnight is a duration, unless a date is hidden in it.
  if (style === "duration" || (style === "clock" && value < 366))
    return `${Math.round(value * DAY) / 1000} s`;
  return new Date(milliseconds(value - serialOf1970));
}

/** A label in cells that are merged downwards belongs to each of their rows. */
function fillMerged(rows: Map<number, SheetRow>, range: string): void {
  const [first, last = first] = range.split(":").map(placeOf);
  const value = rows.get(first.row)?.[first.column];
  if (value === undefined || first.row <= 1) return;
  for (let number = first.row + 1; number <= last.row; number++) {
    const row = rows.get(number);
    if (!row || row[first.column] !== undefined) return;
    row[first.column] = value;
  }
}

/** Reads a worksheet, or only its start: at least `mostRows` rows. */
export async function readSheet(
  entry: ZipEntry,
  shared: Shared,
  mostRows = Infinity,
): Promise<Sheet> {
  const rows = new Map<number, SheetRow>();
  const inline = stringGatherer();
  let [row, column, width, height] = [0, -1, 0, 0];
  let cell = { type: "", style: undefined as TimeStyle, text: "", hasFormula: false };
  let uncomputed: string | undefined;

  function valueOf({ type, style, text }: typeof cell): Cell | Date {
    if (type === "inlineStr") return inline.take() || text;
    if (text === "") return "";
    if (type === "s") return shared.strings[Number(text)] ?? "";
    if (type === "b") return String(text === "1" || text === "true");
    if (type === "e") return NaN;
    const value = type === "n" ? Number(text) : NaN;
    return Number.isNaN(value) ? text : numberCell(value, style, shared);
  }
  function store(): void {
    const value = valueOf(cell);
    if (value === "" && cell.hasFormula && cell.type !== "str") uncomputed ??= `Row ${row}`;
    if (value === "") return;
    [width, height] = [Math.max(width, column + 1), Math.max(height, row)];
    enforceLimit("sheetCells", width * height, "A worksheet");
    const cells = rows.get(row) ?? [];
    rows.set(row, cells);
    cells[column] = value;
  }
  await visitXml(entry, {
    open(name, attribute) {
      if (name === "c") {
        // A reference may be left out, for the cell or the row after the last.
        const reference = attribute("r");
        ({ column, row } = reference ? placeOf(reference) : { column: column + 1, row });
        const style = shared.styles[Number(attribute("s") ?? 0)];
        cell = { type: attribute("t") ?? "n", style, text: "", hasFormula: false };
      } else if (name === "row") [row, column] = [Number(attribute("r")) || row + 1, -1];
      else if (name === "f") cell.hasFormula = true;
      else if (name === "mergeCell") fillMerged(rows, attribute("ref") ?? "A1");
      else inline.open(name, attribute);
    },
    close(name, text) {
      if (name === "v") cell.text = text;
      else if (name === "c") store();
      else inline.close(name, text);
    },
    isDone: () => rows.size > mostRows,
  });
  return { rows, uncomputed };
}
