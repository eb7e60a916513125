import { invalidInput, type Warning } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import { cellKind, isBlank } from "../cells/kind.js";
import { enforceLimit, readLimits } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { Footer, type Line } from "./footer.js";
import { headerNames } from "./header-names.js";
import { findLayout } from "./layout.js";
import { LineMap } from "./line-map.js";
import type { RawColumn } from "./raw-column.js";
import { filledWidth, isComment, type Row } from "./row.js";
import { rawColumns, type Table } from "./table.js";

/** The rows that are looked at to find the header. */
const HEAD_ROWS = 200;

export interface GridFormat {
  /** What the file calls a row, to start a message. */
  readonly unit: "Line" | "Row" | "Item";
  readonly delimiter?: string;
}

/** Gathers rows of cells into a Table, leaving out what surrounds the data. */
export class Grid {
  private readonly settings: ReadSettings;
  private readonly format: GridFormat;
  private warnings: Warning[] = [];
  private lines = new LineMap();
  private head: Line[] | undefined = [];
  private footer = new Footer([]);
  private columns: RawColumn[] = [];
  private header: Row | undefined;
  private names: readonly string[] = [];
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
    this.noteSkipped(this.footer.held, "below the table", "footer-skipped");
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
    const layout = findLayout(rows, this.settings.header);
    const { header, firstData, width } = layout;
    this.header =
      header === undefined ? this.commentHeader(rows[firstData - 1], width) : rows[header];
    const { names: found, used } = headerNames(rows, layout);
    let names = found ?? this.header?.map(String) ?? [];
    const { delimiter } = this.format;
    // R writes no name above the row names.
    const isOneShort = this.header !== undefined && names.length === width - 1;
    if (isOneShort && (delimiter === " " || delimiter === "\t")) names = ["", ...names];
    this.names = names;

    const widest = rows
      .slice(firstData, layout.end)
      .reduce((most, row) => Math.max(most, filledWidth(row)), 0);
    if (delimiter === " " && header !== undefined && widest > 0 && names.length > widest) {
      throw invalidInput(
        `${this.at(head[header].line)} has ${names.length} names for ${widest} columns. Put quotes around names that hold a space, or set \`skipLines\` if it is a title.`,
      );
    }
    const named = Math.max(filledWidth(names), Math.min(names.length, widest));
    const count = this.header ? named : Math.min(width, widest);
    this.columns = rawColumns(names, count, this.settings);
    this.footer = new Footer(layout.kinds.slice(0, count));
    if (layout.isInDoubt) {
      const [taken, advice] =
        header === undefined ? ["data", "`header`"] : ["the header", "`noHeader`"];
      const message = `${this.at(head[header ?? firstData].line)} was read as ${taken}. pandas numbers columns that have no names; if this is wrong, set ${advice}.`;
      this.warnings.push({ code: "numbered-header", message });
    }
    const skipped = head.slice(0, firstData).filter((_, at) => !used.includes(at));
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
    const { footer } = this;
    if (footer.isPastTable) return;
    const first = cells[0] ?? "";
    const code = typeof first === "string" ? first.charCodeAt(0) : 48;
    const startsWithDigit = code >= 48 && code <= 57;
    if (!startsWithDigit) {
      const isEmpty = filledWidth(cells) === 0;
      if (isEmpty && this.rows > 0) this.blankLine ??= line;
      if (isEmpty || isComment(cells, this.columns.length)) return footer.passGap();
      if (this.repeatsHeader(cells)) return footer.passHeader({ cells, line });
    }
    if (!footer.isIdle || !startsWithDigit || (cells.length === 1 && this.columns.length > 1)) {
      if (footer.holds({ cells, line })) return;
      if (footer.isPastTable) return this.noteLaterTable();
      for (const held of footer.release()) this.store(held.cells, held.line);
    }
    this.store(cells, line);
  }

  private noteLaterTable(): void {
    const [{ line }] = this.footer.release();
    const message = `Another table starts at ${this.at(line).toLowerCase()}, and all from there on was left out. To read it, set \`skipLines\` to ${line - 1}.`;
    this.warnings.push({ code: "later-tables", message });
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
    this.footer.follow(cells);
    this.innerBlankLine = this.blankLine;
    if (++this.rows % 1024 > 0) return;
    enforceLimit("rows", this.rows - this.taken);
    enforceLimit("cells", (this.rows - this.taken) * columns.length);
  }
}
