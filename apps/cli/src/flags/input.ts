import { option, seriesOptions, WEIGHTING_ROLES } from "@breakline/core";
import type { OptionSchema, Series, SeriesOptions } from "@breakline/core";
import { readOptions, readSeries, type ReadOptions } from "@breakline/io";
import type { Command } from "commander";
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
  "CSV, TSV, JSON, JSON Lines, Parquet or xlsx, gzipped or not; - for standard input";

/** A plugin may have an option of its own called `weights`, say, which keeps its flag. */
function dataOptions({ args, catalogue }: Session): OptionSchema {
  const method = peekFlag(args, "method").at(-1);
  const own = catalogue.detectors.find(({ id }) => id === method)?.options ?? {};
  const shadowed: string[] = WEIGHTING_ROLES.filter((role) => role in own);
  const response = option.names({ description: seriesOptions.response.description });
  const entries = Object.entries({ ...seriesOptions, response });
  return Object.fromEntries(entries.filter(([name]) => !shadowed.includes(name)));
}

export function addInputFlags(command: Command, session: Session): InputFlags {
  const { terminal } = session;
  const dataValues = addSchemaFlags(command, dataOptions(session), "Choosing the data");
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
    const { columns, time, response, batch, trials, exposure, weights } = chosen();
    return { ...fileValues(), columns, time, response, batch, trials, exposure, weights };
  }
  async function read(file = "-", extra: ReadOptions = {}): Promise<Series> {
    const source = file === "-" ? terminal.stdin() : file;
    if (source === undefined) throw usageError("Name a file to read, or pipe data in.");
    return readSeries(source, { ...forReader(), ...extra });
  }
  return { seriesOptions: chosen, readOptions: forReader, read };
}
