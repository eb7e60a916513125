import { invalidInput, type Warning } from "@breakline/core";
import { fieldsOf, type Fields } from "../formats/format.js";

/** The version of the stored form of runs and acceptances. */
export const HISTORY_VERSION = 1;

/** Every line starts so. Inside a JSON string its quotes would be escaped. */
const START = '{"historyVersion":';

/** Whether text, of which the start is enough, is a history. */
export function isHistory(text: string): boolean {
  return /"historyVersion"\s*:/.test(text);
}

export function formatLine(fields: object): string {
  return `${JSON.stringify({ historyVersion: HISTORY_VERSION, ...fields })}\n`;
}

function parseOrUndefined(text: string): Fields | undefined {
  try {
    return fieldsOf(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function checkVersion({ historyVersion }: Fields, line: number): void {
  if (historyVersion === HISTORY_VERSION) return;
  throw invalidInput(
    typeof historyVersion === "number" && historyVersion > HISTORY_VERSION
      ? `Line ${line} has historyVersion ${historyVersion}, but this release reads ${HISTORY_VERSION}. Update Breakline.`
      : `Line ${line} is not part of a history: it has no historyVersion of ${HISTORY_VERSION}.`,
  );
}

/**
 * Reads JSON Lines that were only ever appended to. A killed writer leaves the start of a line,
 * perhaps with the next writer's line right behind it. That is passed over; other damage is an error.
 * `read` gives undefined for an entry of the wrong form.
 */
export function parseLines<Entry>(
  text: string,
  noun: string,
  read: (fields: Fields) => Entry | undefined,
): { entries: Entry[]; warnings: Warning[] } {
  const entries: Entry[] = [];
  const warnings: Warning[] = [];
  text.split("\n").forEach((written, i) => {
    const [line, number] = [written.trim(), i + 1];
    if (line === "") return;
    const whole = parseOrUndefined(line);
    if (!whole && !line.startsWith(START.slice(0, line.length)) && !line.includes(START)) {
      const hint = /^[<=>]{7}/.test(line) ? " It marks a merge conflict: keep both sides." : "";
      throw invalidInput(`Line ${number} is not JSON.${hint}`);
    }
    const parts = whole ? [whole] : line.split(/(?=\{"historyVersion":)/).map(parseOrUndefined);
    for (const fields of parts) {
      if (!fields) {
        const message = `Line ${number} breaks off, as if its writer was stopped, and was passed over.`;
        warnings.push({ code: "unfinished-line", message });
        continue;
      }
      checkVersion(fields, number);
      const entry = read(fields);
      if (entry === undefined) throw invalidInput(`Line ${number} is not a valid ${noun}.`);
      entries.push(entry);
    }
  });
  return { entries, warnings };
}

export const isOptionalText = (value: unknown): boolean =>
  value === undefined || typeof value === "string";
