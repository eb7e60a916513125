import type { Warning } from "@breakline/core";
import type { Fields } from "../formats/format.js";
import { formatLine, isOptionalText, parseLines } from "./lines.js";

/** A known change, which is not to fail a check again. */
export interface Acceptance {
  /** A series' name, in which * stands for any text. */
  readonly series: string;
  /** The commit of the change; where runs have none, its time or index. */
  readonly commit: string;
  readonly reason: string;
  /** The newest commit when it was accepted. What a creep adds after that counts anew. */
  readonly through?: string;
}

function toAcceptance({ series, commit, reason, through }: Fields): Acceptance | undefined {
  const isValid =
    [series, commit, reason].every((text) => typeof text === "string" && text !== "") &&
    isOptionalText(through);
  return isValid ? ({ series, commit, reason, through } as Acceptance) : undefined;
}

/**
 * An accepted change as one line of JSON.
 *
 * @example
 * const known = { series: "sort", commit: "a1", reason: "A safer sort" };
 * JSON.parse(formatAcceptance(known)).reason; // => A safer sort
 */
export function formatAcceptance({ series, commit, reason, through }: Acceptance): string {
  return formatLine({ series, commit, reason, through });
}

/**
 * The accepted changes in a text of such lines, in their order.
 *
 * @example
 * const known = { series: "sort", commit: "a1", reason: "A safer sort" };
 * parseAcceptances(formatAcceptance(known)).accepted[0].commit; // => a1
 */
export function parseAcceptances(text: string): { accepted: Acceptance[]; warnings: Warning[] } {
  const { entries, warnings } = parseLines(text, "acceptance", toAcceptance);
  return { accepted: entries, warnings };
}
