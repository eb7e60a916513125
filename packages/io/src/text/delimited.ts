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
  end(): Table;
}

function countLineBreaks(cells: readonly string[]): number {
  let count = 0;
  for (const cell of cells) {
    for (let at = cell.indexOf("\n"); at >= 0; at = cell.indexOf("\n", at + 1)) count++;
  }
  return count;
}

/** Reads CSV, TSV and whitespace tables. `head` is the start of the text, and is not pushed again. */
export function delimitedParser(
  head: string,
  firstLine: number,
  settings: ReadSettings,
): TextParser {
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

  push(withNamesQuoted(start, delimiter));
  return {
    push,
    end() {
      consume(true);
      return grid.end();
    },
  };
}
