import { auto } from "@breakline/auto";
import { option, type OptionsInput, type ResolvedOptions, type Option } from "@breakline/core";
import { commonOptions } from "@breakline/core/internal";

/** A row's index as a number, or its time as a text or a Date. */
export type Place = number | string | Date;

function place(description: string): Option<Place, false> {
  return option.custom<Place>({
    description,
    expected: "a row's index or time",
    accepts: (value) =>
      Number.isInteger(value) || typeof value === "string" || value instanceof Date,
  });
}

/** The options of `explain`, beside those that choose the data and steer a run. */
export const explainOptions = {
  at: place("The first row after the change, by index or time."),
  from: place("The first row to compare. By default, the change before."),
  to: place("The row at which to stop, which is left out. By default, the change after."),
  changePoints: option.numbers({
    description: "The series' changes, which bound the two segments. By default they are detected.",
    min: 0,
  }),
  neighbours: option.boolean({
    description: "Stop at the changes on either side, rather than at the ends of the series.",
    default: true,
  }),
  period: auto.options.period,
  alpha: option.number({
    description: "The chance of any finding where nothing differs.",
    default: 0.05,
    min: 0.001,
    below: 1,
  }),
  regions: option.boolean({
    description: "Look for regions of the data space that gained or lost rows.",
    default: true,
  }),
  scan: option.boolean({
    description:
      "Let the regions' p-values allow for a search of the location. By default, where `at` is one of the changes.",
  }),
  links: option.boolean({
    description: "Look for links between columns that differ at some frequency.",
    default: true,
  }),
  samplingRate: option.number({
    description:
      "Rows a second, so that frequencies are in hertz. Otherwise they are in cycles a row.",
    above: 0,
  }),
  seed: commonOptions.seed,
};

const { columns, time, response, missing, transform, signal, onProgress } = commonOptions;

export const allOptions = {
  ...explainOptions,
  columns,
  time,
  response,
  missing,
  transform,
  signal,
  onProgress,
};

export type ExplainOptions = OptionsInput<typeof allOptions> & { readonly at: Place };
export type ExplainSettings = ResolvedOptions<typeof allOptions>;
