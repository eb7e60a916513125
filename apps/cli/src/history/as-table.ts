import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { invalidInput } from "@breakline/core";
import { metricsOfRuns } from "@breakline/history";
import { isHistory, mayBeToolOutput } from "@breakline/history/internal";
import { formatCsv, type Source } from "@breakline/io";
import { HEAD_BYTES, parseRuns } from "./results.js";

type Stream = AsyncIterable<Uint8Array | string>;

function isSuspect(head: Uint8Array | string): boolean {
  const text = Buffer.from(head.slice(0, HEAD_BYTES)).toString();
  return isHistory(text) || mayBeToolOutput(text);
}

/** Nothing for a pipe, which reading would use up, or for a file whose fault the reader will name. */
function headOfFile(file: string): Uint8Array {
  try {
    if (!statSync(file).isFile()) return new Uint8Array();
    const [descriptor, head] = [openSync(file, "r"), Buffer.allocUnsafe(HEAD_BYTES)];
    try {
      return head.subarray(0, readSync(descriptor, head));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return new Uint8Array();
  }
}

async function peek(stream: Stream): Promise<{ head: Uint8Array; whole: Stream }> {
  const iterator = stream[Symbol.asyncIterator]();
  const pieces: Buffer[] = [];
  for (let size = 0; size < HEAD_BYTES; size += pieces[pieces.length - 1].length) {
    const next = await iterator.next();
    if (next.done) break;
    pieces.push(Buffer.from(next.value));
  }
  async function* whole(): Stream {
    yield* pieces;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head: Buffer.concat(pieces), whole: whole() };
}

/**
 * A history becomes a table with a row for each run. One run's output is refused, since its rows are
 * benchmarks and not steps in time. Anything else is left as it is.
 */
export async function benchmarksAsTable(source: string | Stream): Promise<Source> {
  const { head, whole } =
    typeof source === "string" ? { head: headOfFile(source), whole: source } : await peek(source);
  if (!isSuspect(head)) return whole;
  const bytes = typeof whole === "string" ? readFileSync(whole) : await buffer(whole);
  const output = parseRuns(bytes);
  if (!output) return bytes;
  if (output.runs.length === 1 && output.tool !== "history") {
    throw invalidInput(
      `This is one run of ${output.tool}: it lists benchmarks, not steps in time. Add it to a history with "breakline record", or give a folder of such files to "breakline check".`,
    );
  }
  const metrics = metricsOfRuns(output.runs);
  const { time, commits, branches } = metrics[0] ?? {};
  const labels = Object.entries({ date: time?.labels, commit: commits, branch: branches }).filter(
    ([, cells]) => cells?.some(Boolean),
  );
  const header = [...labels.map(([name]) => name), ...metrics.map(({ name }) => name)];
  const rows = output.runs.map((_, row) => [
    ...labels.map(([, cells]) => cells?.[row]),
    ...metrics.map(({ values }) => (Number.isNaN(values[row]) ? undefined : values[row])),
  ]);
  return Buffer.from(formatCsv([header, ...rows]));
}
