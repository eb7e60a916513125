import { invalidInput, option } from "@breakline/core";
import type { OptionSchema, Series, SeriesOptions, Warning } from "@breakline/core";
import { seriesOptions, WEIGHTING_ROLES } from "@breakline/core/internal";
import { readSeries, type ReadOptions } from "@breakline/io";
import { readOptions } from "@breakline/io/internal";
import type { Command } from "commander";
import { benchmarksAsTable } from "../history/as-table.js";
import { usageError } from "../output/messages.js";
import type { Session } from "../session.js";
import { peekFlag } from "./peek.js";
import { addSchemaFlags } from "./schema-flags.js";

export interface InputFlags {
  /** The flags that choose and clean the data, to pass on to `detect`. */
  readonly seriesOptions: () => SeriesOptions;
  /** The options for `readSeries`. */
  readonly readOptions: () => ReadOptions;
  /** Reads a file, or standard input for "-" or no file. */
  readonly read: (file: string | undefined, extra?: ReadOptions) => Promise<Series>;
}

export const FILE_HELP =
  "CSV, TSV, JSON, JSON Lines, Parquet, Arrow, NumPy or xlsx, packed or not; - for standard input";

/** Flags that came after plugins did. A plugin's own option of such a name keeps its flag. */
const LATER_FLAGS: readonly string[] = [...WEIGHTING_ROLES, "layout", "groupBy"];

export function unshadowed(schema: OptionSchema, { args, catalogue }: Session): OptionSchema {
  const method = peekFlag(args, "method").at(-1);
  const own = catalogue.detectors.find(({ id }) => id === method)?.options ?? {};
  const isShadowed = (name: string): boolean => LATER_FLAGS.includes(name) && name in own;
  return Object.fromEntries(Object.entries(schema).filter(([name]) => !isShadowed(name)));
}

export const groupByOption = option.names({
  description: "Treat the rows with each value of these columns as a series.",
});

/** The seams between stacked series would pass for changes. */
export function refuseStacked({ code, message }: Warning): void {
  if (code === "stacked-groups") throw invalidInput(message);
}

export function addInputFlags(command: Command, session: Session): InputFlags {
  const { terminal } = session;
  const response = option.names({ description: seriesOptions.response.description });
  const dataOptions = unshadowed({ ...seriesOptions, response }, session);
  const dataValues = addSchemaFlags(command, dataOptions, "Choosing the data");
  const fileValues = addSchemaFlags(
    command,
    unshadowed(readOptions, session),
    "Reading the file (worked out where left out)",
  );

  function chosen(): SeriesOptions {
    const values = dataValues() as SeriesOptions;
    return values.response?.length === 1 ? { ...values, response: values.response[0] } : values;
  }
  function forReader(): ReadOptions {
    const { columns, time, response, batch, trials, exposure, weights } = chosen();
    return { ...fileValues(), columns, time, response, batch, trials, exposure, weights };
  }
  async function read(file = "-", extra: ReadOptions = {}): Promise<Series> {
    const source = file === "-" ? terminal.stdin() : file;
    if (source === undefined) throw usageError("Name a file to read, or pipe data in.");
    // Split by name, the repetitions in a tool's output are series of their own.
    const table = extra.groupBy ? source : await benchmarksAsTable(source);
    const series = await readSeries(table, { ...forReader(), ...extra });
    series.warnings?.forEach(refuseStacked);
    return series;
  }
  return { seriesOptions: chosen, readOptions: forReader, read };
}
