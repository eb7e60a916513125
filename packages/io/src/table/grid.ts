import { invalidInput, showValue, type Warning } from "@breakline/core";
import { cellKind, isBlank } from "../cells/kind.js";
import { enforceLimit, readLimits } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { filledWidth, findLayout, isComment, type Row } from "./layout.js";
import { LineMap } from "./line-map.js";
import type { RawColumn } from "./raw-column.js";
import { rawColumns, type Table } from "./table.js";

/** The rows that are looked at to find the header. */
const HEAD_ROWS = 200;
const MOST_FOOTER_ROWS = 20;
const SUMMARY = /^((grand )?totals?|sum|summe|gesamt|average|mean):?$/i;

interface Line {
  readonly cells: Row;
  readonly line: number;
}

export interface GridFormat {
  /** What the file calls a row, to start a message. */
  readonly unit: "Line" | "Row" | "Item";
  readonly delimiter?: string;
}

function isSummary(cells: Row): boolean {
  return SUMMARY.test(String(cells.find((cell) => !isBlank(cell))).trim());
}

/** Gathers rows of cells into a Table, leaving out what surrounds the data. */
export class Grid {
  private readonly settings: ReadSettings;
  private readonly format: GridFormat;
  private warnings: Warning[] = [];
  private lines = new LineMap();
  private head: Line[] | undefined = [];
  /** Rows that are a footer if no data follows them. */
  private held: Line[] = [];
  private columns: RawColumn[] = [];
  private header: Row | undefined;
  private names: readonly string[] = [];
  /** Whether a word such as "average" has labelled a row of data, and so marks no footer. */
  private hasSummaryLabels = false;
  private rows = 0;
  /** The rows that `take` has handed over. */
  private taken = 0;
  private blankLine: number | undefined;
  /** The first blank line that has data on both sides. */
  private innerBlankLine: number | undefined;

  constructor(settings: ReadSettings, format: GridFormat) {
    this.settings = settings;
    this.format = format;
  }

  add(cells: Row, line: number): void {
    if (cells.length > readLimits.columns) enforceLimit("columns", cells.length, this.at(line));
    if (!this.head) return this.addBody(cells, line);
    if (this.head.length === 0 && filledWidth(cells) === 0) return;
    if (this.head.push({ cells, line }) === HEAD_ROWS) this.start(this.head);
  }

  /** Settles the layout by the rows so far. */
  flush(): void {
    if (this.head) this.start(this.head);
  }

  finish(): void {
    this.flush();
    this.noteSkipped(this.held, "below the table", "footer-skipped");
    const { columns, warnings, innerBlankLine } = this;
    if (columns.length === 1 && innerBlankLine !== undefined) {
      const message = `${this.at(innerBlankLine)} is empty, and empty ones do not count as rows. Write NA there if it stands for a missing value.`;
      warnings.push({ code: "empty-lines", message });
    }
  }

  /** The rows since the last call. */
  take(): Table {
    const { columns, warnings, lines } = this;
    const rows = this.rows - this.taken;
    this.columns = columns.map((column) => column.next());
    [this.taken, this.warnings, this.lines] = [this.rows, [], new LineMap()];
    const locate = (row: number): string => this.at(lines.lineOf(row));
    // Separators before or between the columns leave some with neither a name nor a value.
    const filled = columns.filter((column, j) => this.names[j]?.trim() || !column.isEmpty());
    const isNamed = this.header !== undefined;
    return {
      columns: filled,
      rows,
      warnings,
      isNamed,
      locate,
      mayUseDecimalComma: this.format.delimiter === ";",
    };
  }

  private at(line: number): string {
    return `${this.format.unit} ${line}`;
  }

  private noteSkipped(lines: readonly Line[], where: string, code: string): void {
    const content = lines.filter(
      ({ cells }) => filledWidth(cells) > 0 && !isComment(cells, Infinity),
    );
    if (content.length === 0) return;
    const { cells, line } = content[0];
    const text = showValue(cells.slice(0, filledWidth(cells)).join(", "));
    const more = content.length > 1 ? ` and ${content.length - 1} more` : "";
    const message = `Left out ${this.at(line).toLowerCase()} (${text})${more} ${where}.`;
    this.warnings.push({ code, message });
  }

  private start(head: readonly Line[]): void {
    this.head = undefined;
    const rows = head.map(({ cells }) => cells);
    const { header, firstData, width } = findLayout(rows, this.settings.header);
    this.header =
      header === undefined ? this.commentHeader(rows[firstData - 1], width) : rows[header];
    let names = this.header?.map(String) ?? [];
    const { delimiter } = this.format;
    // R writes no name above the row names.
    const isOneShort = this.header !== undefined && names.length === width - 1;
    if (isOneShort && (delimiter === " " || delimiter === "\t")) names = ["", ...names];
    this.names = names;

    const widest = rows.slice(firstData).reduce((most, row) => Math.max(most, filledWidth(row)), 0);
    if (delimiter === " " && header !== undefined && widest > 0 && names.length > widest) {
      throw invalidInput(
        `${this.at(head[header].line)} has ${names.length} names for ${widest} columns. Put quotes around names that hold a space, or set \`skipLines\` if it is a title.`,
      );
    }
    const named = Math.max(filledWidth(names), Math.min(names.length, widest));
    const count = this.header ? named : Math.min(width, widest);
    this.columns = rawColumns(names, count, this.settings);
    this.hasSummaryLabels = isSummary(rows[firstData] ?? []);
    const skipped = head.slice(0, firstData).filter((_, at) => at !== header);
    this.noteSkipped(skipped, "above the data", "preamble-skipped");
    for (const { cells, line } of head.slice(firstData)) this.addBody(cells, line);
  }

  /** NumPy and gnuplot write the header as a comment. */
  private commentHeader(row: Row | undefined, width: number): Row | undefined {
    if (!row || this.settings.header === false || !/^\s*#/.test(String(row[0]))) return undefined;
    const first = String(row[0]).replace(/^\s*#+\s*/, "");
    const names = first === "" ? row.slice(1) : [first, ...row.slice(1)];
    return names.length === width && (width > 1 || !first.includes(" ")) ? names : undefined;
  }

  private addBody(cells: Row, line: number): void {
    const first = cells[0] ?? "";
    const code = typeof first === "string" ? first.charCodeAt(0) : 48;
    const startsWithDigit = code >= 48 && code <= 57;
    if (!startsWithDigit) {
      if (filledWidth(cells) === 0) {
        if (this.rows > 0) this.blankLine ??= line;
        return;
      }
      if (isComment(cells, this.columns.length) || this.repeatsHeader(cells)) return;
      if (this.held.length < MOST_FOOTER_ROWS && this.mayBeFooter(cells)) {
        this.held.push({ cells, line });
        return;
      }
    }
    if (this.held.length > 0) {
      this.hasSummaryLabels ||= this.held.some((held) => isSummary(held.cells));
      for (const held of this.held.splice(0)) this.store(held.cells, held.line);
    }
    this.store(cells, line);
  }

  /** Files that were joined repeat their header. */
  private repeatsHeader(cells: Row): boolean {
    const { header } = this;
    return (
      header?.length === cells.length &&
      header.every((name, j) => name === cells[j]) &&
      cellKind(cells[cells.length - 1]) === "word"
    );
  }

  private mayBeFooter(cells: Row): boolean {
    if (this.columns.length === 1 || this.rows === 0) return false;
    if (!this.hasSummaryLabels && isSummary(cells)) return true;
    return filledWidth(cells) === 1 && cellKind(cells[0]) === "word";
  }

  private store(cells: Row, line: number): void {
    const { columns } = this;
    if (cells.length > columns.length && !cells.slice(columns.length).every(isBlank)) {
      const message = `${this.at(line)} has ${filledWidth(cells)} cells, but the table has ${columns.length} columns. Put quotes around a cell that holds the separator, or set \`delimiter\` or \`skipLines\`.`;
      throw invalidInput(message, { row: this.rows });
    }
    for (let j = 0; j < columns.length; j++) {
      const cell = j < cells.length ? cells[j] : "";
      if (typeof cell === "string" && cell.length > readLimits.cellCharacters) {
        enforceLimit("cellCharacters", cell.length, this.at(line));
      }
      columns[j].push(cell);
    }
    this.lines.add(line);
    this.innerBlankLine = this.blankLine;
    if (++this.rows % 1024 > 0) return;
    enforceLimit("rows", this.rows - this.taken);
    enforceLimit("cells", (this.rows - this.taken) * columns.length);
  }
}
