import { findByName, invalidInput, seriesOptions, showValue } from "@breakline/core";
import type { ResolvedOptions } from "@breakline/core";
import { cellKind, type Cell } from "../cells/kind.js";
import { plainNumber, readNumber } from "../cells/number.js";
import { readOptions } from "../options.js";
import { isCalendarName, isCounterName, isTimeName } from "../series/time-names.js";
import { filledWidth, isComment } from "../table/layout.js";
import { columnNames } from "../table/table.js";
import { DECLARED_DELIMITER, namedDelimiter } from "./delimiter.js";
import { NO_DELIMITER, splitRows, WHITESPACE } from "./split.js";

const { delimiter, header, decimal, missingWords } = readOptions;
const { columns, time } = seriesOptions;
export const rowStreamOptions = { columns, time, delimiter, header, decimal, missingWords };

export interface StreamedRow {
  /** By column name, with NaN for a missing value. */
  readonly values: Record<string, number>;
  readonly time?: string;
}

interface Role {
  readonly name: string;
  readonly position: number;
}

function jsonCell(value: unknown): Cell {
  if (typeof value === "number" || typeof value === "string") return value;
  return typeof value === "boolean"
    ? Number(value)
    : value === null || value === undefined
      ? ""
      : JSON.stringify(value);
}

/** Later rows cannot be waited for, so the first lines settle the format, and the first row the roles. */
export class LineReader {
  private readonly settings: ResolvedOptions<typeof rowStreamOptions>;
  private line = 0;
  private delimiter: string | undefined;
  private headerLine: string | undefined;
  private names: string[] | undefined;
  private roles: { time?: Role; watched: Role[] } | undefined;

  constructor(settings: ResolvedOptions<typeof rowStreamOptions>) {
    this.settings = settings;
    this.delimiter = settings.delimiter && namedDelimiter(settings.delimiter);
  }

  read(line: string): StreamedRow | undefined {
    this.line++;
    const text = line.replace(/^\ufeff/, "");
    if (text.trim() === "" || (!this.roles && isComment([text], 1))) return undefined;
    const cells = /^\s*[{[]/.test(text) ? this.jsonCells(text) : this.tableCells(text);
    if (!cells) return undefined;
    const names = (this.names ??= columnNames([], cells.length));
    if (cells.slice(names.length).some((cell) => cell !== "")) {
      throw invalidInput(
        `Line ${this.line} has ${cells.length} cells, but the first had ${names.length}.`,
      );
    }
    const { time, watched } = (this.roles ??= this.findRoles(names, cells));
    const values = Object.fromEntries(
      watched.map(({ name, position }) => [name, this.number(name, cells[position])]),
    );
    return { values, time: time && String(cells[time.position] ?? "").trim() };
  }

  private jsonCells(text: string): Cell[] {
    let row: unknown[] | Record<string, unknown>;
    try {
      row = JSON.parse(text) as typeof row;
    } catch {
      throw invalidInput(`Line ${this.line} is not valid JSON. Put each row on a line of its own.`);
    }
    if (Array.isArray(row)) return row.map(jsonCell);
    return (this.names ??= Object.keys(row)).map((name) => jsonCell(row[name]));
  }

  /** Takes in a line above the data. Of several that could be the header, the last is. */
  private isHeading(text: string): boolean {
    const { decimal, header } = this.settings;
    const declared = DECLARED_DELIMITER.exec(`${text}\n`);
    if (declared) {
      this.delimiter ??= declared[1];
      return true;
    }
    const marks = decimal === "comma" ? ["\t", ";", "|"] : ["\t", ";", "|", ","];
    const delimiter = this.delimiter ?? marks.find((mark) => text.includes(mark));
    const cells = this.split(text, delimiter ?? WHITESPACE);
    const kinds = cells.map((cell) => cellKind(cell));
    const isFirst = this.headerLine === undefined;
    const words = kinds.filter((kind) => kind === "word").length;
    const isValueless = kinds.every((kind) => kind === "word" || kind === "missing");
    if (cells.length > 1 && cells[0] === "" && isValueless && words === 0) return true;
    // A lone word under a header is more likely a bad value than another header.
    const isHeader = isFirst
      ? (header ?? (words > 0 && !kinds.includes("number")))
      : delimiter !== undefined && isValueless && words > 1 && words === filledWidth(cells);
    if (isHeader) this.headerLine = text;
    if (isHeader || isFirst) this.delimiter = delimiter;
    return isHeader;
  }

  /** Undefined for a header, which joined files repeat, and for a comment. */
  private tableCells(text: string): Cell[] | undefined {
    if (!this.names && this.isHeading(text)) return undefined;
    // Only a row of data tells whether the spaces in a header part its names.
    this.delimiter ??= cellKind(text) === "word" ? WHITESPACE : NO_DELIMITER;
    const cells = this.split(text, this.delimiter);
    const given =
      this.names || this.headerLine === undefined
        ? []
        : this.split(this.headerLine, this.delimiter);
    // A trailing separator makes no column.
    this.names ??= columnNames(
      given,
      Math.max(filledWidth(given), Math.min(given.length || Infinity, filledWidth(cells)), 1),
    );
    return text === this.headerLine || isComment(cells, this.names.length) ? undefined : cells;
  }

  private split(text: string, delimiter: string): string[] {
    return splitRows(text, delimiter, true).rows[0];
  }

  private findRoles(
    names: readonly string[],
    cells: readonly Cell[],
  ): { time?: Role; watched: Role[] } {
    const { settings } = this;
    const all = names.map((name, position) => ({
      name,
      position,
      kind: cellKind(cells[position]),
    }));
    const asked = settings.columns?.map((name) => findByName("columns", name, all));
    const free = all.length > 1 ? all.filter((column) => !asked?.includes(column)) : [];
    const numbers = all.filter(({ kind }) => kind === "number" || kind === "missing");
    const time =
      settings.time !== undefined
        ? findByName("time", settings.time, all)
        : (free.find(({ kind }) => kind === "date" || kind === "clock") ??
          free.find(({ name }) => isCalendarName(name)) ??
          free.find(
            ({ name, kind }) =>
              (isTimeName(name) || isCounterName(name)) && (kind === "word" || numbers.length > 1),
          ));
    const watched = asked ?? numbers.filter((column) => column !== time);
    if (watched.length > 0) return { time, watched };
    throw invalidInput(
      `Line ${this.line} has no number to watch. Set \`columns\` or \`delimiter\`.`,
    );
  }

  private number(column: string, cell: Cell = ""): number {
    const { decimal, missingWords } = this.settings;
    const text = String(cell).trim();
    if (missingWords?.includes(text)) return NaN;
    if (typeof cell === "number") return cell;
    const plain = decimal === "comma" ? NaN : plainNumber(text);
    if (Number.isFinite(plain) || cellKind(text) === "missing") return plain;

    const { point = NaN, comma = NaN } = readNumber(text) ?? {};
    const readings = [...new Set(decimal ? [{ point, comma }[decimal]] : [point, comma])].filter(
      Number.isFinite,
    );
    if (readings.length === 1) return readings[0];
    const problem =
      readings.length > 1
        ? `which may be ${point} or ${comma}. Set \`decimal\` to point or comma.`
        : "which is not a finite number. Correct it, or name it in `missingWords`.";
    throw invalidInput(
      `Line ${this.line}: column ${showValue(column)} holds ${showValue(text)}, ${problem}`,
      { column },
    );
  }
}
