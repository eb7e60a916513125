import { invalidInput, timeLabel, type Column, type Series } from "@breakline/core";
import { readResults } from "@breakline/history";
import { isHistory, mayBeToolOutput } from "@breakline/history/internal";
import { readSeries, type ReadOptions } from "@breakline/io/browser";
import type { ColumnPreview, Preview, Role } from "../messages.js";

const HEAD_BYTES = 65_536;
const PREVIEW_ROWS = 3;

/** The rows of a benchmark tool's output are no steps in time, and a history needs its own check. */
async function refuseBenchmarks(file: File): Promise<void> {
  const head = await file.slice(0, HEAD_BYTES).text();
  if (!isHistory(head) && !(mayBeToolOutput(head) && readResults(await file.text()))) return;
  throw invalidInput(
    'This file holds benchmark runs. Use "breakline record" and "breakline check --report" on the command line.',
  );
}

export async function readFile(
  file: File,
  options: ReadOptions,
  onProgress: (fraction: number) => void,
): Promise<Series> {
  await refuseBenchmarks(file);
  const reader = file.stream().getReader();
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (let bytes = 0, next; !(next = await reader.read()).done;) {
      yield next.value;
      onProgress((bytes += next.value.length) / file.size);
    }
  }
  const series = await readSeries(pieces(), options);
  // The seams between stacked series would pass for changes.
  const stacked = series.warnings?.find(({ code }) => code === "stacked-groups");
  if (stacked) throw invalidInput(stacked.message);
  return series;
}

/** How the file was read, and what each column is used for. */
export function previewOf(series: Series, { columns, response }: ReadOptions): Preview {
  const { rows, time, textColumns = [] } = series;
  const first = Array.from({ length: Math.min(rows, PREVIEW_ROWS) }, (_, row) => row);
  function roleOf({ name, levels }: Column): Role {
    if ([response].flat().includes(name)) return "response";
    return (columns?.includes(name) ?? !levels) ? "analyse" : "ignore";
  }
  const values = [...(series.response ?? []), ...series.columns, ...textColumns].map(
    (column): ColumnPreview => ({
      name: column.name,
      holds: column.levels ? "text" : "numbers",
      role: roleOf(column),
      missing: column.values.reduce((count, value) => count + Number(Number.isNaN(value)), 0),
      cells: first.map(
        (row) =>
          column.levels?.[column.values[row]] ?? String(column.values[row]).replace("NaN", "–"),
      ),
    }),
  );
  if (!time) return { rows, columns: values };
  const holds = time.isDate ? "dates" : time.values ? "numbers" : "text";
  const cells = first.map((row) => timeLabel(series, row) ?? "");
  const others = values.filter(({ name }) => name !== time.name);
  return {
    rows,
    columns: [{ name: time.name, holds, role: "time", missing: 0, cells }, ...others],
  };
}
