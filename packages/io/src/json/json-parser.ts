import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import type { TextParser } from "../text/delimited.js";
import { tableOfDocument } from "./document.js";
import { Items } from "./items.js";
import { parseJson } from "./parse.js";

/** Unlike a header such as "[s],[V]". */
const JSON_START = /^\s*(\{\s*["}]|\[\s*([-\d"[\]{]|null|true|false|NaN))/;

/** Comments and a code fence above the data. */
const PREAMBLE = /^(?:(?:\/\/|#|```).*\n)+/;

function withoutPreamble(head: string): string {
  return head.replace(PREAMBLE, (lines) => lines.replace(/.+/g, ""));
}

export function looksLikeJson(head: string): boolean {
  return JSON_START.test(withoutPreamble(head));
}

function linesParser(firstLine: number, settings: ReadSettings): TextParser {
  const items = new Items(settings, "Line");
  let line = firstLine;
  let pending = "";
  function addLine(text: string): void {
    if (!/^\s*($|\/\/|#|```)/.test(text)) items.add(parseJson(text, line), line);
    line++;
  }
  return {
    push(text) {
      const lines = text.split("\n");
      lines[0] = pending + lines[0];
      pending = lines.pop() ?? "";
      lines.forEach(addLine);
      enforceLimit("lineCharacters", pending.length, `Line ${line}`);
    },
    flush: () => items.flush(),
    finish() {
      addLine(pending);
      items.finish();
    },
    take: () => items.take(),
  };
}

/** JavaScript sorts the keys that are whole numbers, which would reorder rows. A space stops it. */
function inKeyOrder(text: string): string {
  return text.replace(/(?<=[{,]\s{0,40}")(?=\d{1,10}"\s{0,40}:)/g, " ");
}

function documentParser(firstLine: number, settings: ReadSettings): TextParser {
  let whole = "";
  return {
    push(text) {
      enforceLimit("wholeFileBytes", whole.length + text.length, "The JSON");
      whole += text;
    },
    finish: () => undefined,
    take: () =>
      tableOfDocument(
        parseJson(inKeyOrder(whole.trimEnd().replace(/```$/, "")), firstLine),
        settings,
      ),
  };
}

/** More values than this in a lone array are a series, not a row. */
const MOST_ROW_VALUES = 16;

/** Whether a line by itself is one row, and not a table. */
function isLoneRow(line: string): boolean {
  if (/^\[\s*[[{]/.test(line)) return false;
  if (line.startsWith("[")) return line.split(",").length <= MOST_ROW_VALUES;
  try {
    const { rows, columns } = tableOfDocument(parseJson(line, 1), {});
    return rows < 2 || !columns.some((column) => column.isPlain());
  } catch {
    return true;
  }
}

/**
 * Whether the first line ends one value and the next begins another. In a stream the next may be
 * long in coming, so there one row is enough.
 */
export function isJsonLines(head: string, isStream: boolean): boolean {
  const [first, ...rest] = withoutPreamble(head).trimStart().split("\n", 10);
  if (!/[\]}]$/.test(first.trimEnd())) return false;
  const next = rest.join("").trimStart();
  return next === "" && isStream ? isLoneRow(first) : /^[[{]/.test(next);
}

/** A parser for the text that `head` starts, and `head` as it is to be pushed. */
export function jsonParser(
  head: string,
  firstLine: number,
  settings: ReadSettings,
  isStream: boolean,
): [parser: TextParser, start: string] {
  const parser = (isJsonLines(head, isStream) ? linesParser : documentParser)(firstLine, settings);
  return [parser, withoutPreamble(head)];
}
