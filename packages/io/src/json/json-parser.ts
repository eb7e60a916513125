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
    end() {
      addLine(pending);
      return items.end();
    },
  };
}

function documentParser(firstLine: number, settings: ReadSettings): TextParser {
  let whole = "";
  return {
    push(text) {
      enforceLimit("wholeFileBytes", whole.length + text.length, "The JSON");
      whole += text;
    },
    end: () => tableOfDocument(parseJson(whole.trimEnd().replace(/```$/, ""), firstLine), settings),
  };
}

/** Reads JSON, or JSON Lines where the first line ends one value and the next begins another. */
export function jsonParser(head: string, firstLine: number, settings: ReadSettings): TextParser {
  const start = withoutPreamble(head);
  const [first, ...rest] = start.trimStart().split("\n", 10);
  const isLines = /[\]}]$/.test(first.trimEnd()) && /^[[{]/.test(rest.join("").trimStart());
  const parser = (isLines ? linesParser : documentParser)(firstLine, settings);
  parser.push(start);
  return parser;
}
