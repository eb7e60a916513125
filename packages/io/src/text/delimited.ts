import { invalidInput } from "@breakline/core";
import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { Grid } from "../table/grid.js";
import type { Table } from "../table/table.js";
import { DECLARED_DELIMITER, findDelimiter, namedDelimiter, withNamesQuoted } from "./delimiter.js";
import { splitRows } from "./split.js";

/** Takes text in pieces, with "\n" for every line end. */
export interface TextParser {
  push(text: string): void;
  /** Reads every line that is complete. Absent for a format that has no rows before its end. */
  flush?(): void;
  finish(): void;
  /** The rows read since the last call. After an error, those before it. */
  take(): Table;
}

function countLineBreaks(cells: readonly string[]): number {
  let count = 0;
  for (const cell of cells) {
    for (let at = cell.indexOf("\n"); at >= 0; at = cell.indexOf("\n", at + 1)) count++;
  }
  return count;
}

/** A parser for the table in text that `head` starts, and `head` as it is to be pushed. */
export function delimitedParser(
  head: string,
  firstLine: number,
  settings: ReadSettings,
): [parser: TextParser, start: string] {
  const declared = DECLARED_DELIMITER.exec(head);
  const start = head.slice(declared?.[0].length ?? 0);
  const delimiter =
    settings.delimiter === undefined
      ? (declared?.[1] ?? findDelimiter(start))
      : namedDelimiter(settings.delimiter);
  const grid = new Grid(settings, { unit: "Line", delimiter });
  let line = firstLine + (declared ? 1 : 0);
  let pending = "";
  let retryAt = 0;

  function consume(isLast: boolean): void {
    const hasQuotes = pending.includes('"');
    const { rows, rest, badQuote } = splitRows(pending, delimiter, isLast);
    for (let i = 0; i < rows.length; i++) {
      const breaks = hasQuotes ? countLineBreaks(rows[i]) : 0;
      if (i === badQuote && (breaks > 0 || i === rows.length - 1)) {
        throw invalidInput(
          `Line ${line} has a quote that is not closed. Close it, and write a quote inside a cell twice.`,
        );
      }
      grid.add(rows[i], line);
      line += 1 + breaks;
    }
    pending = rest;
    enforceLimit("lineCharacters", rest.length, `Line ${line}`);
    // Waiting for an unfinished row to double keeps the time linear.
    retryAt = 2 * rest.length;
  }

  function push(text: string): void {
    pending += text;
    if (pending.length >= retryAt) consume(false);
  }

  const parser: TextParser = {
    push,
    flush() {
      consume(false);
      grid.flush();
    },
    finish() {
      consume(true);
      grid.finish();
    },
    take: () => grid.take(),
  };
  return [parser, withNamesQuoted(start, delimiter)];
}
