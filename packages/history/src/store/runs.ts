import { invalidInput, type Warning } from "@breakline/core";
import { fieldsOf, type Fields } from "../formats/format.js";
import { groupBy, type Run } from "../run.js";
import { formatLine, isOptionalText, parseLines } from "./lines.js";

function isResult(entry: unknown): boolean {
  const { name, value, unit, better } = fieldsOf(entry);
  const isDirection = better === undefined || better === "higher" || better === "lower";
  return typeof name === "string" && Number.isFinite(value) && isOptionalText(unit) && isDirection;
}

function toRun({ commit, branch, time, results }: Fields): Run | undefined {
  const isValid =
    [commit, branch].every(isOptionalText) &&
    (time === undefined || (typeof time === "string" && !Number.isNaN(Date.parse(time)))) &&
    Array.isArray(results) &&
    results.every(isResult);
  return isValid ? ({ commit, branch, time, results } as Run) : undefined;
}

/**
 * A run as one line of a history.
 *
 * @example
 * const run = { commit: "a1", results: [{ name: "sort", value: 20 }] };
 * JSON.parse(formatRun(run)).commit; // => a1
 */
export function formatRun(given: Run): string {
  const run = toRun({ ...given });
  if (run) return formatLine(run);
  throw invalidInput("A run needs results with names and finite values, and its time in ISO form.");
}

function contentOf({ results }: Run): string {
  const lines = results.map(({ name, value, unit }) => JSON.stringify([name, value, unit]));
  return lines.sort().join();
}

/** Keeps the first of runs that have the same results for the same commit and branch. */
export function distinctRuns(runs: readonly Run[]): Run[] {
  const commits = groupBy(runs, ({ commit, branch, time }) => `${commit ?? time}\n${branch}`);
  const kept = new Set(
    commits.flatMap((same) =>
      same.length === 1 ? same : groupBy(same, contentOf).map(([first]) => first),
    ),
  );
  return runs.filter((run) => kept.delete(run));
}

/**
 * The runs of a history, each once, in the order of its lines.
 *
 * @example
 * const run = { commit: "a1", results: [{ name: "sort", value: 20 }] };
 * parseHistory(formatRun(run)).runs[0].commit; // => a1
 */
export function parseHistory(text: string): { runs: Run[]; warnings: Warning[] } {
  const { entries, warnings } = parseLines(text, "run", toRun);
  return { runs: distinctRuns(entries), warnings };
}
