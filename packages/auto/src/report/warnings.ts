import type { Series, Warning } from "@breakline/core";
import { listNames } from "@breakline/core/internal";
import { isTooLong, type ColumnFit } from "../column/fit-column.js";
import { FEWEST_CYCLES } from "../season/spectrum.js";
import { FIRM_LEVEL } from "../tuning.js";
import { isAutocorrelated, type ColumnModel } from "./model.js";

/** With fewer cycles than this, a cycle and a pair of changes are hard to tell apart. */
const ENOUGH_CYCLES = 3;
const FEW_CHANGES = 2;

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
  readonly applies: (fit: ColumnFit, model: ColumnModel) => boolean;
  readonly message: (names: string) => string;
}

function checksFor(period: number | string): Check[] {
  return [
    {
      code: "autocorrelated-noise",
      applies: (_, model) => isAutocorrelated(model),
      message: (names) =>
        `The noise in ${names} is autocorrelated. That is allowed for, so small changes are harder to see.`,
    },
    {
      code: "may-wander",
      applies: ({ level }) => level.findings.some(({ pValue }) => pValue > FIRM_LEVEL),
      message: (names) =>
        `Chance drift in ${names} could have made the changes that are marked tentative.`,
    },
    {
      code: "may-wander",
      applies: ({ level }) =>
        (level.lostInDrift ?? 0) > Math.max(FEW_CHANGES, level.findings.length),
      message: (names) =>
        `The level of ${names} keeps moving, in steps too small and too many to tell from drift. They are not listed: the method optimal finds them.`,
    },
    {
      code: "few-cycles",
      applies: ({ cycles, column: { ticks } }) =>
        cycles.some((cycle) => ticks[ticks.length - 1] + 1 < ENOUGH_CYCLES * cycle.period),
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
      applies: ({ outliers, column }) => outliers.at(-1) === column.values.length - 1,
      message: (names) =>
        `The last value of ${names} is an outlier. It may be the start of a change, which more rows will show.`,
    },
  ];
}

/** What a user should know before trusting the answer. Each kind names all of its columns at once. */
export function warningsFor(
  series: Series,
  fits: readonly ColumnFit[],
  models: readonly ColumnModel[],
  period: number | string,
): Warning[] {
  const ofFits = checksFor(period).flatMap(({ code, applies, message }) => {
    const columns = fits.filter((fit, j) => applies(fit, models[j])).map(({ column }) => column);
    return columns.length > 0 ? [{ code, message: message(listNames(columns)) }] : [];
  });
  return [...missingWarnings(series, fits), ...ofFits];
}
