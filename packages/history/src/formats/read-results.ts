import { invalidInput, type Warning } from "@breakline/core";
import type { Run } from "../run.js";
import { inStandardUnit } from "../units.js";
import { fieldsOf, type Fields, type Format } from "./format.js";
import { jsonFormats } from "./json-tools.js";
import { textFormats } from "./text-tools.js";

/** What one file of a benchmark tool holds. */
export interface ToolOutput {
  readonly tool: string;
  /** In standard units. Most tools give one run, and do not say of which commit. */
  readonly runs: readonly Run[];
  /** Whether its commit or time is only that of the moment, so that git knows better. */
  readonly defersToGit: boolean;
  readonly warnings: readonly Warning[];
}

/** Words of which each tool's output has one near its start. */
const SIGNS =
  /real_time|primaryMetric|"command"|"(machine|commit)_info"|"groups"|"Benchmarks"|"(root_group|iteration_duration|metrics|benchmarks)"|"commit_hash"|BENCHMARK_DATA|"benches"|^"?Benchmark|^command,mean|time: +\[|bench: |benchmark-complete/m;

/** A quick test of a file's first 64 kB, to spare other files a full parse. */
export function mayBeToolOutput(head: string): boolean {
  return SIGNS.test(head);
}

function parseJson(text: string): Fields | undefined {
  const json = text
    .replace(/^\s*window\.BENCHMARK_DATA\s*=/, "")
    .trim()
    .replace(/;$/, "");
  if (!/^[[{]/.test(json)) return undefined;
  // Python writes NaN and Infinity, which JSON lacks.
  const mend = (): string =>
    json.replace(/"(?:[^"\\]|\\.)*"|-?Infinity|NaN/g, (word) => (word[0] === '"' ? word : "null"));
  for (const version of [() => json, mend]) {
    try {
      return fieldsOf(JSON.parse(version()));
    } catch {
      continue;
    }
  }
  return undefined;
}

function readWith<Input>(formats: readonly Format<Input>[], input: Input): ToolOutput | undefined {
  for (const { tool, read, defersToGit = false } of formats) {
    const runs = read(input);
    if (runs) return { tool, defersToGit, ...keepMeasured(runs) };
  }
  return undefined;
}

/** Leaves out the benchmarks that gave no number, and names them. */
export function keepMeasured(given: readonly Run[]): Pick<ToolOutput, "runs" | "warnings"> {
  const failed = new Set<string>();
  const runs = given.flatMap((run) => {
    if (run.results.some(({ name }) => name === "")) throw invalidInput("A benchmark has no name.");
    for (const { name, value } of run.results) if (!Number.isFinite(value)) failed.add(name);
    const results = run.results.filter(({ value }) => Number.isFinite(value)).map(inStandardUnit);
    return results.length > 0 ? [{ ...run, results }] : [];
  });
  if (runs.length === 0) throw invalidInput("No benchmark gave a number.");
  const message = `No number was given by ${[...failed].join(", ")}.`;
  return { runs, warnings: failed.size > 0 ? [{ code: "failed-benchmarks", message }] : [] };
}

/**
 * Reads a benchmark tool's output, told by its content. Undefined where it is no known tool's.
 *
 * @example
 * readResults("BenchmarkSort-8  1000  20 ns/op")?.runs[0].results[0].name; // => BenchmarkSort
 */
export function readResults(text: string): ToolOutput | undefined {
  const json = parseJson(text);
  if (json) return readWith(jsonFormats, json);
  // eslint-disable-next-line no-control-regex -- tools colour their output
  const plain = text.replace(/^\uFEFF|\x1b\[[\d;]*[a-zA-Z]/g, "");
  return readWith(
    textFormats,
    plain.split(/\r\n?|\n/).map((line) => line.trimEnd()),
  );
}
