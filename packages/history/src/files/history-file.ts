import { readFileSync } from "node:fs";
import path from "node:path";
import type { Warning } from "@breakline/core";
import type { Run } from "../run.js";
import { formatAcceptance, parseAcceptances, type Acceptance } from "../store/acceptances.js";
import { distinctRuns, formatRun, parseHistory } from "../store/runs.js";
import { appendLines, textIfAny, withFile } from "./append.js";

/**
 * The runs in a history's file, as `parseHistory` gives them.
 *
 * @example
 * const run = { commit: "a1", results: [{ name: "sort", value: 20 }] };
 * recordRuns("nightly.jsonl", [run]);
 * readHistory("nightly.jsonl").runs.length; // => 1
 */
export function readHistory(file: string): { runs: Run[]; warnings: Warning[] } {
  return withFile("read", file, () => parseHistory(readFileSync(file, "utf8")));
}

/**
 * Adds the runs that the history lacks, and returns them. It creates the file if need be.
 *
 * @example
 * const run = { commit: "a1", results: [{ name: "sort", value: 20 }] };
 * recordRuns("runs.jsonl", [run]).length; // => 1
 * recordRuns("runs.jsonl", [run]).length; // => 0
 */
export function recordRuns(file: string, runs: readonly Run[]): Run[] {
  return withFile("add to", file, () => {
    const text = textIfAny(file);
    const known = parseHistory(text).runs;
    const added = distinctRuns([...known, ...runs]).slice(known.length);
    appendLines(file, text, added.map(formatRun));
    return added;
  });
}

/**
 * Beside a history, table or folder: "runs.jsonl" has "runs.accepted.jsonl".
 *
 * @example
 * acceptancesFile("runs.jsonl").endsWith("runs.accepted.jsonl"); // => true
 */
export function acceptancesFile(history: string): string {
  const named = path.basename(history).startsWith(".") ? path.resolve(history) : history;
  const { dir, base } = path.parse(named);
  return path.join(dir, `${base.replace(/(?<=.)\.[a-z]+$/i, "")}.accepted.jsonl`);
}

/**
 * None where there is no such file.
 *
 * @example
 * readAcceptances("absent.accepted.jsonl").accepted; // => []
 */
export function readAcceptances(file: string): { accepted: Acceptance[]; warnings: Warning[] } {
  return withFile("read", file, () => parseAcceptances(textIfAny(file)));
}

/**
 * Returns whether it was new.
 *
 * @example
 * const known = { series: "sort", commit: "a1", reason: "A safer sort" };
 * recordAcceptance("runs.accepted.jsonl", known); // => true
 */
export function recordAcceptance(file: string, acceptance: Acceptance): boolean {
  return withFile("add to", file, () => {
    const text = textIfAny(file);
    const line = formatAcceptance(acceptance);
    const isNew = !parseAcceptances(text).accepted.map(formatAcceptance).includes(line);
    appendLines(file, text, isNew ? [line] : []);
    return isNew;
  });
}
