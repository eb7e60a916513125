import { listNames, type Series, type Warning } from "@breakline/core";
import { isTooLong } from "../column/adjust.js";
import type { ColumnFit } from "../column/fit-column.js";
import { FEWEST_CYCLES } from "../season/spectrum.js";
import { isAutocorrelated } from "./explain.js";

/** With fewer cycles than this, a cycle and a pair of changes are hard to tell apart. */
const ENOUGH_CYCLES = 3;

function missingWarnings({ rows, columns }: Series, fits: readonly ColumnFit[]): Warning[] {
  const gappy = columns.filter((_, j) => fits[j].column.rows);
  if (gappy.length === 0) return [];
  let skipped = 0;
  for (let row = 0; row < rows; row++) {
    if (gappy.some(({ values }) => Number.isNaN(values[row]))) skipped++;
  }
  const scope = columns.length > 1 ? ", but only in the columns that lack them" : "";
  const message = `Skipped ${skipped} of ${rows} rows for missing values in ${listNames(gappy)}${scope}. Indices still refer to the original rows.`;
  return [{ code: "missing-skipped", message }];
}

interface Check {
  readonly code: string;
  readonly applies: (fit: ColumnFit) => boolean;
  readonly message: (names: string) => string;
}

function checksFor(period: number | string): Check[] {
  return [
    {
      code: "autocorrelated-noise",
      applies: isAutocorrelated,
      message: (names) =>
        `The noise in ${names} is autocorrelated. That is allowed for, so slow drifts are not reported, and small changes are harder to see.`,
    },
    {
      code: "may-wander",
      applies: ({ selection }) => selection?.mayWander ?? false,
      message: (names) =>
        `A level that wanders slowly fits ${names} as well as some of these changes do. Lower \`sensitivity\` to keep only the clearest.`,
    },
    {
      code: "few-cycles",
      applies: ({ season }) => season !== undefined && season.cycles < ENOUGH_CYCLES,
      message: (names) =>
        `A cycle was taken out of ${names}, but it repeats under ${ENOUGH_CYCLES} times: too few to tell it from changes for sure. Set \`period\` to none to keep it.`,
    },
    {
      code: "few-cycles",
      applies: ({ column }) => typeof period === "number" && isTooLong(period, column),
      message: (names) =>
        `A \`period\` of ${period} fits under ${FEWEST_CYCLES} times into ${names}: too few cycles to tell them from changes, so none was taken out.`,
    },
    {
      code: "ends-with-outliers",
      applies: ({ outliers, values }) => outliers.at(-1) === values.length - 1,
      message: (names) =>
        `The last value of ${names} is an outlier. It may be the start of a change, which more rows will show.`,
    },
  ];
}

/** What a user should know before trusting the answer. Each kind names all of its columns at once. */
export function warningsFor(
  series: Series,
  fits: readonly ColumnFit[],
  period: number | string,
): Warning[] {
  const ofFits = checksFor(period).flatMap(({ code, applies, message }) => {
    const columns = fits.filter(applies).map(({ column }) => column);
    return columns.length > 0 ? [{ code, message: message(listNames(columns)) }] : [];
  });
  return [...missingWarnings(series, fits), ...ofFits];
}
