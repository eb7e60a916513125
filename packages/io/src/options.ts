import { option } from "@breakline/core";
import type { BreaklineError, OptionsInput, ResolvedOptions } from "@breakline/core";
import { resolveOptions, seriesOptions } from "@breakline/core/internal";

/** Options that settle how a file is read. Each is worked out from the file where left out. */
export const readOptions = {
  delimiter: option.text({
    description: "What separates cells: one character, tab, space or none.",
  }),
  header: option.boolean({ description: "Whether the first row of the table names the columns." }),
  skipLines: option.integer({ description: "Ignore this many lines at the top.", min: 0 }),
  decimal: option.choice({ description: "The decimal mark.", choices: ["point", "comma"] }),
  dateOrder: option.choice({
    description: "The order of day, month and year in dates such as 03/04/2020.",
    choices: ["dmy", "mdy", "ymd"],
  }),
  timeFormat: option.choice({
    description: "What the numbers in the time column mean.",
    choices: ["number", "excel", "epoch-seconds", "epoch-milliseconds"],
  }),
  missingWords: option.names({ description: "Further cell texts that mean a missing value." }),
  layout: option.choice({
    description:
      "Where time runs: down the rows of one series, so that nothing is rearranged, or across the columns.",
    choices: ["rows", "columns"],
  }),
  sheet: option.text({
    description:
      "The table to read, of several: a worksheet, a file in a zip, an array in an npz, or a key in JSON.",
  }),
};

// The reader must know the roles too: a column that nobody asked for cannot be an error.
const { columns, time, response, batch, trials, exposure, weights } = seriesOptions;
const onBadCell = option.custom<(error: BreaklineError) => unknown>({
  description:
    "Receives the error for each stray word among numbers, which is then read as missing.",
  expected: "a function",
  accepts: (value) => typeof value === "function",
});
const groupBy = option.names({ description: "The columns that will split the rows into series." });
const roles = { columns, time, response, batch, trials, exposure, weights, groupBy };
const schema = { ...readOptions, ...roles, onBadCell };

export type ReadOptions = OptionsInput<typeof schema>;
export type ReadSettings = Partial<ResolvedOptions<typeof schema>>;

export function resolveReadOptions(given: ReadOptions | undefined): ReadSettings {
  return resolveOptions("The reader", schema, given);
}
