import { invalidInput } from "@breakline/core";
import { enforceLimit, readLimits } from "../limits.js";

const [QUOTE, BACKSLASH] = [34, 92];

/** The position of the quote that closes the string which opens at `start`. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE)
    at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at;
}

function checkDepth(text: string): void {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at);
    // Setting this bit turns square brackets into braces.
    else if ((code | 32) === 125) depth--;
    else if ((code | 32) === 123 && ++depth > readLimits.jsonDepth)
      enforceLimit("jsonDepth", depth);
  }
}

/** Replaces what `pattern` finds outside strings. Its first alternative must be a quote. */
function replaceOutsideStrings(
  text: string,
  pattern: RegExp,
  replace: (found: string) => string,
): string {
  const parts: string[] = [];
  let copied = 0;
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    if (found[0] === '"') {
      pattern.lastIndex = endOfString(text, found.index) + 1;
      continue;
    }
    parts.push(text.slice(copied, found.index), replace(found[0]));
    copied = pattern.lastIndex;
  }
  return parts.join("") + text.slice(copied);
}

/** Python writes NaN and Infinity bare, and people leave a comma at the end of a list. */
function mend(text: string): string {
  const faults = /"|\bNaN\b|\bInfinity\b|,(?=\s*[\]}])/g;
  return replaceOutsideStrings(
    text,
    faults,
    (found) => ({ NaN: "null", Infinity: "1e999" })[found] ?? "",
  );
}

/** As text, whole numbers beyond 2^53 keep their last digits. */
function quoteLargeIntegers(text: string): string {
  if (!/[:,[]\s{0,40}-?\d{16}/.test(text)) return text;
  return replaceOutsideStrings(
    text,
    /"|(?<![\w.+-])-?\d{16,20}(?![\w.])/g,
    (found) => `"${found}"`,
  );
}

function syntaxError(error: unknown, text: string, firstLine: number): Error {
  const reason = (error as Error).message;
  const position = /position (\d+)/.exec(reason)?.[1];
  const isLocated = position !== undefined || !text.trim().includes("\n");
  const line = firstLine + text.slice(0, Number(position ?? 0)).split("\n").length - 1;
  const cause = reason
    .replace(/( in JSON)? at position.*| is not valid JSON$/s, "")
    .replace(/\s+/g, " ");
  return invalidInput(`${isLocated ? `Line ${line}` : "The input"} is not valid JSON: ${cause}.`);
}

/** Parses text that starts on `firstLine` of its file. */
export function parseJson(written: string, firstLine: number): unknown {
  checkDepth(written);
  const text = quoteLargeIntegers(written);
  try {
    return JSON.parse(text);
  } catch {
    const mended = mend(text);
    try {
      return JSON.parse(mended);
    } catch (error) {
      throw syntaxError(error, mended, firstLine);
    }
  }
}
