import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import type { BreaklineError, ProgressListener, Series } from "@breakline/core";
import type { ReadOptions } from "@breakline/io";
import { splitColumns, splitGroups, type BatchItem, type Part } from "@breakline/parallel";

export interface Splitting {
  readonly eachColumn?: boolean;
  readonly groupBy?: readonly string[];
}

type Read = (file: string, options: ReadOptions) => Promise<Series>;

/** Hidden files, and what Spark, Hadoop, Windows and Excel leave beside the data. */
function isMarker(name: string): boolean {
  return /^(\.|~\$|_(SUCCESS|FAILURE|(common_)?metadata|started_\d+|committed_\w+)$)|\.crc$|^(Thumbs\.db|desktop\.ini)$/.test(
    name,
  );
}

/** Each file once, with a folder standing for the files in it, apart from this run's `outputs`. */
export function listFiles(given: readonly string[], outputs: readonly string[]): string[] {
  const own = outputs.flatMap((file) =>
    ["", ".partial", ".draft"].map((ending) => path.resolve(file + ending)),
  );
  const files = given.flatMap((name) => {
    // A shell's * gives the markers too.
    if (!statSync(name, { throwIfNoEntry: false })?.isDirectory())
      return given.length > 1 && /^[^.]/.test(path.basename(name)) && isMarker(path.basename(name))
        ? []
        : name;
    return readdirSync(name, { withFileTypes: true })
      .filter((entry) => !entry.isDirectory() && !isMarker(entry.name))
      .map((entry) => path.join(name, entry.name))
      .filter((file) => !own.includes(path.resolve(file)))
      .sort();
  });
  return [...new Set(files)];
}

/** The text beside a column that was split off. A check needs its commits, and a detector must not see it. */
export const textBeside = new WeakMap<Series, Series["textColumns"]>();

function* split(
  series: Series,
  { eachColumn, groupBy }: Splitting,
  options: ReadOptions,
): Generator<Part> {
  const { response, batch, trials, exposure, weights } = options;
  const shared = [response, batch, trials, exposure, weights].flatMap((names) => names ?? []);
  const groups: Iterable<Part> =
    groupBy === undefined ? [{ name: "", series, progress: 0 }] : splitGroups(series, groupBy);
  for (const group of groups) {
    if (!eachColumn) yield group;
    for (const column of eachColumn ? splitColumns(group.series, options.columns, shared) : []) {
      textBeside.set(column.series, group.series.textColumns);
      yield groupBy === undefined
        ? column
        : { ...group, series: column.series, name: `${group.name}:${column.name}` };
    }
  }
}

/** A cell that is not a number fails only the series that holds it. */
async function* partsOf(
  file: string,
  read: Read,
  splitting: Splitting,
  options: ReadOptions,
  onProgress: ProgressListener,
): AsyncGenerator<BatchItem> {
  const badCells: BreaklineError[] = [];
  const onBadCell = (error: BreaklineError): unknown => badCells.push(error);
  const whole = await read(file, { groupBy: splitting.groupBy, onBadCell });
  let count = 0;
  for (const { name, series, rows, progress } of split(whole, splitting, options)) {
    onProgress(progress);
    const taken = rows && badCells.length > 0 ? new Set(rows) : undefined;
    const error = badCells.find(
      ({ row = -1, column }) =>
        (taken?.has(row) ?? true) && series.columns.some((each) => each.name === column),
    );
    count++;
    yield error ? { name, error } : { name, series };
  }
  // Left whole, it gets the error that says why it has nothing to analyse.
  if (count === 0) yield { name: file, series: whole };
}

/** The series of the files, read one file at a time. A file that cannot be read is one failed series. */
export async function* batchItems(
  files: readonly string[],
  read: Read,
  splitting: Splitting,
  options: ReadOptions,
  onProgress?: ProgressListener,
): AsyncGenerator<BatchItem> {
  const isSplit = splitting.eachColumn || splitting.groupBy !== undefined;
  for (const [position, file] of files.entries()) {
    const report = (fraction: number): void => onProgress?.((position + fraction) / files.length);
    report(0);
    try {
      if (!isSplit) yield { name: file, series: await read(file, {}) };
      for await (const item of isSplit ? partsOf(file, read, splitting, options, report) : []) {
        yield files.length > 1 ? { ...item, name: `${file}:${item.name}` } : item;
      }
    } catch (error) {
      // With one file to split there is no "rest" to go on with.
      if (isSplit && files.length === 1) throw error;
      yield { name: file, error };
    }
  }
}
