import { invalidOption } from "@breakline/core";
import { cellKind, commonest } from "../cells/kind.js";
import { bodyOf, findLayout } from "../table/layout.js";
import { filledWidth } from "../table/row.js";
import { NO_DELIMITER, splitRows, WHITESPACE } from "./split.js";

/** In a tie the earlier wins: a comma may be a decimal mark, and a space may be anything. */
const CANDIDATES = ["\t", ";", "|", ",", WHITESPACE, NO_DELIMITER];
const NAMED = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", WHITESPACE],
  ["none", NO_DELIMITER],
]);

/** Excel's first line, with the delimiter as its group. */
export const DECLARED_DELIMITER = /^"?sep=(.)"?[,;\t]*\n/i;

export function namedDelimiter(given: string): string {
  const delimiter = NAMED.get(given) ?? given;
  if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
  throw invalidOption("delimiter", given, "one character, tab, space or none");
}

/** A right delimiter gives rows of one width, cells that are values, and a header to match. */
function merit(head: string, delimiter: string): number {
  const { rows } = splitRows(withNamesQuoted(head, delimiter), delimiter, true);
  const body = bodyOf(rows);
  const width = commonest(body.map((row) => row.length).reverse()) ?? 0;
  if (width < 2 && delimiter !== NO_DELIMITER) return 0;
  const evenness = body.filter((row) => row.length === width).length / body.length;
  const kinds = body.flatMap((row) => row.slice(0, 20).map((cell) => cellKind(cell)));
  const valueShare = kinds.filter((kind) => kind !== "word").length / kinds.length;
  const { header } = findLayout(rows);
  const names = header === undefined ? [] : rows[header];
  // Any line is a header for one column, so that counts only above values, and if it is one name.
  const headerFits =
    delimiter === NO_DELIMITER
      ? names.length === 1 && valueShare > 0.8 && !/[,;\t]/.test(names[0])
      : names.length === width || filledWidth(names) === width;
  return evenness * (0.5 + valueShare) + (headerFits ? 0.9 : 0);
}

/** In a table aligned with spaces, the names may hold single spaces if wider gaps part them. */
export function withNamesQuoted(head: string, delimiter: string): string {
  if (delimiter !== WHITESPACE) return head;
  const width = commonest(bodyOf(splitRows(head, delimiter, true).rows).map((row) => row.length));
  return head.replace(/^[ \t]*\p{L}[^"\n]*(?=\n)/u, (line) => {
    const names = line.trim().split(/\s{2,}|\t/);
    return names.length === width ? names.map((name) => `"${name}"`).join(" ") : line;
  });
}

export function findDelimiter(head: string): string {
  const sample = head.split("\n", 120).join("\n");
  const present = CANDIDATES.filter((each) => each === NO_DELIMITER || sample.includes(each));
  if (present.length === 1) return NO_DELIMITER;
  const merits = present.map((delimiter) => merit(sample, delimiter) || 0);
  return present[merits.indexOf(Math.max(...merits))];
}
