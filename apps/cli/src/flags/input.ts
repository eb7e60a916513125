import { option, seriesOptions, type Series, type SeriesOptions } from "@breakline/core";
import { readOptions, readSeries, type ReadOptions } from "@breakline/io";
import type { Command } from "commander";
import { usageError } from "../output/messages.js";
import type { Session } from "../session.js";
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
  "CSV, TSV, JSON, JSON Lines, Parquet or xlsx, gzipped or not; - for standard input";

export function addInputFlags(command: Command, { terminal }: Session): InputFlags {
  const response = option.names({ description: seriesOptions.response.description });
  const dataValues = addSchemaFlags(command, { ...seriesOptions, response }, "Choosing the data");
  const fileValues = addSchemaFlags(
    command,
    readOptions,
    "Reading the file (worked out where left out)",
  );

  function chosen(): SeriesOptions {
    const values = dataValues() as SeriesOptions;
    return values.response?.length === 1 ? { ...values, response: values.response[0] } : values;
  }
  function forReader(): ReadOptions {
    const { columns, time, response, batch } = chosen();
    return { ...fileValues(), columns, time, response, batch };
  }
  async function read(file = "-", extra: ReadOptions = {}): Promise<Series> {
    const source = file === "-" ? terminal.stdin() : file;
    if (source === undefined) throw usageError("Name a file to read, or pipe data in.");
    return readSeries(source, { ...forReader(), ...extra });
  }
  return { seriesOptions: chosen, readOptions: forReader, read };
}
