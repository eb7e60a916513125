import { appendFileSync, closeSync, mkdtempSync, openSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { SCHEMA_VERSION, type Series } from "@breakline/core";
import { failureOf, type Executor, type Outcome } from "./executor.js";
import { adjustPValues, seriesPValue } from "./false-discovery.js";
import { jobKey } from "./job-key.js";
import { Journal } from "./journal.js";

/** A named series, or the reason why it could not be read. */
export type BatchItem =
  | { readonly name: string; readonly series: Series }
  | { readonly name: string; readonly series?: undefined; readonly error: unknown };

/** One line of a batch's output. The last two fields appear under false discovery control. */
export type BatchResult = Outcome & {
  readonly series: string;
  readonly schemaVersion: typeof SCHEMA_VERSION;
  readonly adjustedPValue?: number;
  readonly significant?: boolean;
};

export interface BatchSettings {
  readonly executor: Executor;
  /** The options of `detect`, as plain JSON. */
  readonly options?: object;
  /**
   * The file to write, whole, at the end. Until then results gather in `<out>.partial`, from which
   * a rerun takes every series whose name, data and options are unchanged.
   */
  readonly out?: string;
  /** Receives each line at the end, in the order of the items, and may make the batch wait. */
  readonly onLine?: (line: string) => unknown;
  /** Called as each series finishes, in any order. `position` is that of its item. */
  readonly onResult?: (result: BatchResult, series: Series | undefined, position: number) => void;
  /** The false discovery rate to keep across the series. */
  readonly fdr?: number;
}

export interface BatchTotals {
  readonly count: number;
  /** How many were taken from an interrupted run. */
  readonly resumed: number;
  /** Under `fdr`, each item's adjusted p-value. */
  readonly adjustedPValues: readonly (number | undefined)[];
}

const CAPACITY_POLL_MILLISECONDS = 50;

/** Brings every item's result into the journal, holding only a few series at a time. */
async function fillJournal(
  items: AsyncIterable<BatchItem> | Iterable<BatchItem>,
  journal: Journal,
  { executor, options = {}, onResult }: BatchSettings,
): Promise<{ keys: string[]; pValues: (number | undefined)[]; resumed: number }> {
  const keys: string[] = [];
  const pValues: (number | undefined)[] = [];
  let resumed = 0;

  async function settle(item: BatchItem): Promise<void> {
    const { name, series } = item;
    const key = jobKey(name, series, options);
    const position = keys.push(key) - 1;
    pValues.push(undefined);
    let result = JSON.parse(journal.read(key) ?? "null") as BatchResult | null;
    // A failure may have been the machine's fault, so it is tried again.
    if (result && !("error" in result)) resumed++;
    else {
      const outcome = series ? await executor.run({ key, series, options }) : failureOf(item.error);
      result = { series: name, schemaVersion: SCHEMA_VERSION, ...outcome };
      journal.append(key, JSON.stringify(result));
    }
    if (!("error" in result)) pValues[position] = seriesPValue(result);
    onResult?.(result, series, position);
  }

  const faults: unknown[] = [];
  let running = 0;
  let wake = (): void => undefined;
  async function waitForFewerThan(count: () => number): Promise<void> {
    while (running >= count() && faults.length === 0) {
      const timer = setTimeout(() => wake(), CAPACITY_POLL_MILLISECONDS);
      await new Promise<void>((resolve) => (wake = resolve));
      clearTimeout(timer);
    }
    if (faults.length > 0) throw faults[0];
  }
  for await (const item of items) {
    running++;
    void settle(item)
      .catch((fault: unknown) => faults.push(fault))
      .finally(() => {
        running--;
        wake();
      });
    await waitForFewerThan(() => executor.capacity);
  }
  await waitForFewerThan(() => 1);
  return { keys, pValues, resumed };
}

async function writeLines(lines: Iterable<string>, { out, onLine }: BatchSettings): Promise<void> {
  const draft = out === undefined ? undefined : openSync(`${out}.draft`, "w");
  try {
    for (const line of lines) {
      if (draft !== undefined) appendFileSync(draft, line);
      await onLine?.(line);
    }
  } finally {
    if (draft !== undefined) closeSync(draft);
  }
  if (out !== undefined) renameSync(`${out}.draft`, out);
}

/**
 * Analyses many series, giving one JSON line for each. One that fails never stops the rest.
 *
 * @example
 * const executor = localExecutor({ modules: [import.meta.resolve("breakline")] });
 * await runBatch(splitColumns(toSeries({ sales: [5, 7] })), {
 *   executor,
 *   onResult({ series }) {
 *     series; // => sales
 *   },
 * });
 * await executor.close();
 */
export async function runBatch(
  items: AsyncIterable<BatchItem> | Iterable<BatchItem>,
  settings: BatchSettings,
): Promise<BatchTotals> {
  const { out, fdr } = settings;
  const scratch = out === undefined ? mkdtempSync(path.join(tmpdir(), "breakline-")) : undefined;
  const journal = new Journal(scratch ? path.join(scratch, "partial") : `${out}.partial`);
  // An open file outlives its name, so nothing is left behind even after a kill.
  if (scratch) rmSync(scratch, { recursive: true });
  try {
    const { keys, pValues, resumed } = await fillJournal(items, journal, settings);
    const adjustedPValues = fdr === undefined ? [] : adjustPValues(pValues);
    function* lines(): Generator<string> {
      for (const [position, key] of keys.entries()) {
        const [json = "", adjustedPValue] = [journal.read(key), adjustedPValues[position]];
        if (adjustedPValue === undefined || fdr === undefined) yield `${json}\n`;
        else
          yield `${JSON.stringify({ ...JSON.parse(json), adjustedPValue, significant: adjustedPValue <= fdr })}\n`;
      }
    }
    await writeLines(lines(), settings);
    if (out !== undefined) rmSync(`${out}.partial`);
    return { count: keys.length, resumed, adjustedPValues };
  } finally {
    journal.close();
  }
}
