import { statSync } from "node:fs";
import path from "node:path";
import { option, type OptionsInput } from "@breakline/core";
import { formatCsv, writeWholeFile, type CsvCell } from "@breakline/io";
import { checkWritable } from "@breakline/io/internal/node";
import type { Command } from "commander";
import { usageError } from "../output/messages.js";
import { printable, styleFor, type Style } from "../output/style.js";
import type { Session } from "../session.js";
import { addSchemaFlags } from "./schema-flags.js";

/** One result in each format. Only the one that is asked for is made. */
export interface Renderings {
  readonly table: (style: Style) => string;
  readonly json: () => unknown;
  readonly csv: () => Iterable<readonly CsvCell[]>;
}

export interface OutputFlags {
  /** Fails before the work is done if the result could not be written, or would replace `input`. */
  readonly check: (input?: string) => void;
  readonly print: (renderings: Renderings) => void;
}

const FORMATS = ["table", "json", "csv"] as const;
const outputOptions = {
  format: option.choice({
    description: "How to print the result. By default a table, or what the name of `out` implies.",
    choices: FORMATS,
  }),
  out: option.text({ description: "Write the result to this file, not to standard output." }),
};

/** `name` is the option that gives the file. */
export function checkOutputFile(name: string, file: string, input = "-"): void {
  if (file === "") throw usageError(`\`${name}\` needs the name of a file.`);
  checkWritable(file);
  const [target, source] = [file, input].map((at) => statSync(at, { throwIfNoEntry: false }));
  if (target?.isFile() && target.ino === source?.ino && target.dev === source.dev) {
    throw usageError(
      `\`${name}\` would overwrite the input, ${JSON.stringify(file)}. Give another name.`,
    );
  }
}

export function checkReportFile(report: string, input?: string): void {
  // Catches "--report data.csv", where the name of the report was left out.
  if (/\.(csv|tsv|txt|jsonl?|xlsx|parquet|gz|svg|png|pdf)$/i.test(report)) {
    throw usageError(
      `\`report\` writes HTML, so give it a name such as report.html, not ${JSON.stringify(report)}.`,
    );
  }
  checkOutputFile("report", report, input);
}

/** Adds --report alone. The function that it returns checks the flag's file, and gives it. */
export function addReportFlag(
  command: Command,
  description: string,
): (input?: string) => string | undefined {
  const values: () => { report?: string } = addSchemaFlags(
    command,
    { report: option.text({ description }) },
    "Output",
  );
  return (input) => {
    const { report } = values();
    if (report !== undefined) checkReportFile(report, input);
    return report;
  };
}

/** Indented, but with each list of numbers on one line. */
export function formatJson(value: unknown): string {
  // JSON leaves these control characters as they are, and some terminals obey them.
  const indented = JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f]/g, printable);
  return `${indented.replace(/\[\n[-+\d\s.,enul]+\]/g, (list) => list.replace(/\s/g, "").replaceAll(",", ", "))}\n`;
}

export function addOutputFlags(command: Command, { terminal }: Session): OutputFlags {
  const values: () => OptionsInput<typeof outputOptions> = addSchemaFlags(
    command,
    outputOptions,
    "Output",
  );
  return {
    check(input) {
      const { out = "-" } = values();
      if (out !== "-") checkOutputFile("out", out, input);
    },
    print({ table, json, csv }) {
      const { format: given, out = "-" } = values();
      const format =
        given ?? FORMATS.find((each) => path.extname(out).toLowerCase() === `.${each}`) ?? "table";
      const style = styleFor(out === "-" ? terminal.out : { hasColour: false, width: 80 });
      const render = {
        table: () => table(style),
        json: () => formatJson(json()),
        csv: () => formatCsv(csv()),
      };
      if (out === "-") terminal.out.write(render[format]());
      else writeWholeFile(out, render[format]());
    },
  };
}
