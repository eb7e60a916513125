import path from "node:path";
import { option, type OptionsInput, type Series } from "@breakline/core";
import { scenarios, simulate } from "@breakline/evaluate";
import { simulationOptions } from "@breakline/evaluate/internal";
import { formatCsv, writeWholeFile, type CsvCell } from "@breakline/io";
import type { Command } from "commander";
import { checkOutputFile, formatJson } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { usageError } from "../output/messages.js";
import { styleFor, type Style } from "../output/style.js";
import { formatTerms, joinLines } from "../output/table.js";
import type { Session } from "../session.js";

const fileOptions = {
  out: option.text({ description: "Write the CSV to this file, not to standard output." }),
  truth: option.text({ description: "Write the planted changes to this file, as JSON for score." }),
};

/** Far finer than any scenario's noise, at half the size of full precision. */
const DECIMALS = 6;

function* csvRows({ rows, columns }: Series): Iterable<CsvCell[]> {
  yield columns.map(({ name }) => name);
  for (let row = 0; row < rows; row++) {
    yield columns.map(({ values }) => Number(values[row].toFixed(DECIMALS)));
  }
}

function scenarioList(style: Style): string {
  const terms = scenarios.map(
    ({ id, summary, size }) => [id, `${summary}. Size: ${size}.`] as const,
  );
  return joinLines([style.bold("Scenarios"), ...formatTerms(terms, style)]);
}

export function configure(command: Command, { terminal }: Session): void {
  const design = addSchemaFlags(command, simulationOptions, "The data");
  const files: () => OptionsInput<typeof fileOptions> = addSchemaFlags(
    command,
    fileOptions,
    "Output",
  );

  command
    .argument("[scenario]", "the kind of data; leave it out to list them")
    .action((id?: string) => {
      if (id === undefined) return terminal.out.write(scenarioList(styleFor(terminal.out)));
      const { out = "-", truth } = files();
      if (out !== "-") checkOutputFile("out", out);
      if (truth !== undefined) {
        if (truth === "-" || path.resolve(truth) === path.resolve(out)) {
          throw usageError("`truth` needs a file of its own, apart from the data.");
        }
        checkOutputFile("truth", truth);
      }
      const { series, changePoints } = simulate(id, design());
      const csv = formatCsv(csvRows(series));
      if (truth !== undefined) {
        writeWholeFile(truth, formatJson({ scenario: id, rows: series.rows, changePoints }));
      }
      if (out === "-") terminal.out.write(csv);
      else writeWholeFile(out, csv);
    });
}
