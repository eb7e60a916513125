import { readDate } from "../cells/date.js";
import { cellKind, isBlank, type Cell } from "../cells/kind.js";
import { plainNumber } from "../cells/number.js";
import { fit, type ColumnKinds } from "./layout.js";
import { filledWidth, hasValue, type Row } from "./row.js";
import { timeHeadings } from "./time-headings.js";

export interface Line {
  readonly cells: Row;
  readonly line: number;
}

const MOST_FOOTER_ROWS = 200;
const SUMMARY = /^((grand )?totals?|sum|summe|gesamt|average|mean):?$/i;
const NOTE = /^(notes?|sources?|footnotes?|quelle|copyright|©|\*+)(\b|\s)|:$/i;

function isSummary(cells: Row): boolean {
  return SUMMARY.test(String(cells.find((cell) => !isBlank(cell))).trim());
}

function positionOf(cell: Cell = ""): number {
  const text = String(cell).trim();
  return readDate(text, "dmy")?.at ?? plainNumber(text);
}

/** Holds back rows that end the table if no more of its data follows them. */
export class Footer {
  held: Line[] = [];
  /** Whether another table has begun. */
  isPastTable = false;
  /** Whether a row that starts with a digit can only be data. */
  isIdle = true;
  private readonly kinds: ColumnKinds;
  /** Whether a word such as "average" has labelled a row of data, and so marks no footer. */
  private hasSummaryLabels = false;
  private hasBlankLabels = false;
  private isAfterGap = false;
  /** Whether what is held ends in the table's own header. */
  private isHeaderRepeated = false;
  private firstRow: Row | undefined;
  private lastRow: Row = [];

  constructor(kinds: ColumnKinds) {
    this.kinds = kinds;
  }

  /** Takes note of a row of data. */
  follow(cells: Row): void {
    if (!this.firstRow) [this.firstRow, this.hasSummaryLabels] = [cells, isSummary(cells)];
    this.lastRow = cells;
    this.hasBlankLabels ||= cells[0] === "";
  }

  /** Takes note of a blank line or a comment. */
  passGap(): void {
    if (this.firstRow) [this.isAfterGap, this.isIdle] = [true, false];
  }

  /** The table's own header has come again. Under a title of its own, it may head another table. */
  passHeader(row: Line): void {
    if (this.held.some(({ cells }) => hasValue(cells))) return;
    this.isHeaderRepeated = this.held.length > 0 && this.isAfterGap && this.kinds[0] !== undefined;
    if (this.isHeaderRepeated) this.held.push(row);
    else this.release();
  }

  /** Whether the row is held back. If not, it is data, unless `isPastTable` has been set. */
  holds(row: Line): boolean {
    const { cells } = row;
    if (!this.firstRow) return false;
    const last = this.held.at(-1)?.cells;
    if (this.isAfterGap && last && this.headsTable(last, cells)) this.isPastTable = true;
    else if (this.isHeaderRepeated && hasValue(cells)) this.release();
    if (this.isPastTable || this.held.length === MOST_FOOTER_ROWS || !this.mayBeFooter(cells))
      return false;
    this.held.push(row);
    this.isIdle = false;
    return true;
  }

  /** The rows that were held, which are now the caller's. */
  release(): Line[] {
    const { held } = this;
    this.hasSummaryLabels ||= held.some(({ cells }) => isSummary(cells));
    [this.held, this.isAfterGap, this.isIdle] = [[], false, true];
    this.isHeaderRepeated = false;
    return held;
  }

  private mayBeFooter(cells: Row): boolean {
    const { kinds, isAfterGap } = this;
    const startsWithWord = cellKind(cells[0]) === "word";
    // In a single column a word is a bad value, unless it is set apart.
    if (kinds.length === 1) return isAfterGap && startsWithWord;
    if (!this.hasSummaryLabels && isSummary(cells)) return true;
    if (filledWidth(cells) === 1 && startsWithWord) return true;
    // Analytics tools end with a row of totals that has no date.
    if (kinds[0] === "date" && isBlank(cells[0]) && !this.hasBlankLabels) return true;
    const isSetApart = isAfterGap || this.held.length > 0;
    if (!isSetApart && !kinds[0]) return false;
    if (isSetApart && startsWithWord && (kinds[0] ?? NOTE.test(String(cells[0])))) return true;
    const isWordy = fit(cells, kinds) === "words";
    return isSetApart
      ? isWordy || !hasValue(cells) || timeHeadings(cells) !== undefined
      : isWordy && startsWithWord;
  }

  /** Whether `names` is the header of another table, of which `row` is the first. */
  private headsTable(names: Row, row: Row): boolean {
    const isHeader = !hasValue(names) || timeHeadings(names) !== undefined;
    if (!isHeader || !hasValue(row) || filledWidth(names) < Math.max(2, filledWidth(row)))
      return false;
    // Where the time goes on, the words are a fault within the table, and nothing may be dropped.
    const [first, last, next] = [this.firstRow?.[0], this.lastRow[0], row[0]].map(positionOf);
    const goesOn =
      (next - last) * (last - first) > 0 && Math.abs(next - last) <= Math.abs(last - first);
    return !(goesOn && row.length === this.lastRow.length);
  }
}
