import { isJsonLines, jsonParser, looksLikeJson } from "../json/json-parser.js";
import { enforceLimit, readLimits } from "../limits.js";
import type { ReadSettings } from "../options.js";
import type { Table } from "../table/table.js";
import { delimitedParser, type TextParser } from "./delimited.js";

/** The format is told from this much text, or from more where the lines are long. */
const HEAD_CHARACTERS = 65_536;
const HEAD_LINES = 5;

/** Reads text of any format that arrives in pieces, cut anywhere. */
export class TextReader {
  private readonly settings: ReadSettings;
  private readonly isStream: boolean;
  private parser: TextParser | undefined;
  private head = "";
  private headLines = 0;
  private linesToSkip: number;
  private endedInReturn = false;

  constructor(settings: ReadSettings, isStream = false) {
    this.isStream = isStream;
    this.settings = settings;
    this.linesToSkip = settings.skipLines ?? 0;
  }

  push(piece: string): void {
    const text = this.skipLines(this.normalise(piece));
    if (this.parser) return this.parser.push(text);
    this.head += text;
    this.headLines += text.split("\n", HEAD_LINES + 1).length - 1;
    if (this.head.length < HEAD_CHARACTERS) return;
    if (this.headLines >= HEAD_LINES || this.isLongJson()) this.start();
    else
      enforceLimit(
        "lineCharacters",
        this.head.length / (this.headLines + 1),
        `Line ${this.headLines + 1}`,
      );
  }

  /** Reads whole lines at once, with no wait for more to tell the format by. */
  pushLines(text: string, isLast: boolean): void {
    this.push(text);
    const parser = this.parser ?? this.start();
    if (isLast) parser.finish();
    else parser.flush?.();
  }

  /** The rows read since the last call. */
  take(): Table {
    return (this.parser ?? this.start()).take();
  }

  end(): Table {
    this.pushLines("", true);
    return this.take();
  }

  /** Whether `take` can give the rows that came before an error. */
  hasRowsSoFar(): boolean {
    return this.parser?.flush !== undefined;
  }

  /** Whether text that starts so has no rows before its end. */
  isDocument(start: string): boolean {
    const probe = new TextReader(this.settings);
    const head = probe.skipLines(probe.normalise(start));
    return looksLikeJson(head) && !isJsonLines(head, this.isStream);
  }

  /** A JSON document may be one line of any length. */
  private isLongJson(): boolean {
    return this.head.length > readLimits.lineCharacters && looksLikeJson(this.head);
  }

  private normalise(piece: string): string {
    if (piece === "") return piece;
    const text = this.endedInReturn && piece.startsWith("\n") ? piece.slice(1) : piece;
    this.endedInReturn = piece.endsWith("\r");
    const lines = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    return lines.replaceAll("\0", "").replaceAll("\ufeff", "");
  }

  private skipLines(text: string): string {
    let start = 0;
    for (; this.linesToSkip > 0; this.linesToSkip--) {
      start = text.indexOf("\n", start) + 1;
      if (start === 0) return "";
    }
    return text.slice(start);
  }

  private start(): TextParser {
    const firstLine = 1 + (this.settings.skipLines ?? 0);
    const { head, settings } = this;
    const [parser, start] = looksLikeJson(head)
      ? jsonParser(head, firstLine, settings, this.isStream)
      : delimitedParser(head, firstLine, settings);
    [this.parser, this.head] = [parser, ""];
    parser.push(start);
    return parser;
  }
}
