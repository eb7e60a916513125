import { listNames, type Warning } from "@breakline/core";
import type { ColumnFit } from "../column/fit-column.js";
import { FEWEST_CYCLES } from "../season/spectrum.js";
import { isAutocorrelated } from "./explain.js";

/** With fewer cycles than this, a cycle and a pair of changes are hard to tell apart. */
const ENOUGH_CYCLES = 3;

function endsWithOutliers({ outliers, values }: ColumnFit): boolean {
  return outliers.at(-1) === values.length - 1;
}

/** What a user should know before trusting the answer. Each kind names all of its columns at once. */
export function warningsFor(fits: readonly ColumnFit[], period: number | string): Warning[] {
  const isTooLong = ({ column: { ticks } }: ColumnFit): boolean =>
    typeof period === "number" && ticks[ticks.length - 1] + 1 < FEWEST_CYCLES * period;
  const checks: [code: string, applies: (fit: ColumnFit) => unknown, (names: string) => string][] = [
    [
      "missing-skipped",
      ({ column }) => column.rows,
      (names) => `Skipped the missing values in ${names}. Indices still refer to the original rows.`,
    ],
    [
      "autocorrelated-noise",
      isAutocorrelated,
      (names) =>
        `The noise in ${names} is autocorrelated. That is allowed for, so slow drifts are not reported, and small changes are harder to see.`,
    ],
    [
      "may-wander",
      ({ selection }) => selection?.mayWander,
      (names) =>
        `A level that wanders slowly fits ${names} as well as some of these changes do. Lower \`sensitivity\` to keep only the clearest.`,
    ],
    [
      "few-cycles",
      ({ season }) => season && season.cycles < ENOUGH_CYCLES,
      (names) =>
        `A cycle was taken out of ${names}, but it repeats under ${ENOUGH_CYCLES} times: too few to tell it from changes for sure. Set \`period\` to none to keep it.`,
    ],
    [
      "few-cycles",
      isTooLong,
      (names) =>
        `A \`period\` of ${period} fits under ${FEWEST_CYCLES} times into ${names}: too few cycles to tell them from changes, so none was taken out.`,
    ],
    [
      "ends-with-outliers",
      endsWithOutliers,
      (names) =>
        `The last value of ${names} is an outlier. It may be the start of a change, which more rows will show.`,
    ],
  ];
  return checks.flatMap(([code, applies, message]) => {
    const columns = fits.filter(applies).map(({ column }) => column);
    return columns.length > 0 ? [{ code, message: message(listNames(columns)) }] : [];
  });
}
