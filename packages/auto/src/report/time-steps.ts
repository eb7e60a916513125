import type { Series } from "@breakline/core";
import { rowPositions } from "@breakline/core/internal";
import { median } from "@breakline/core-stats";
import { differences, rescale } from "@breakline/core-stats/internal";

const YEAR = 365.2425;
const DAYS_IN = Object.entries({
  year: YEAR,
  quarter: YEAR / 4,
  month: YEAR / 12,
  week: 7,
  day: 1,
  hour: 1 / 24,
  minute: 1 / 1440,
  second: 1 / 86_400,
  millisecond: 1 / 86_400_000,
});
/** February is a month, too. */
const SHORTEST_SHARE = 0.9;

/** Where each row lies. Dates are counted in their own usual step, such as a month or 5 minutes. */
export function timeSteps(series: Series): { values: Float64Array; unit: string } {
  const { values, unit } = rowPositions(series);
  if (!series.time?.isDate || unit !== "day") return { values, unit };
  const usual = median(differences(values.subarray(0, 1000)));
  const [name, days] =
    DAYS_IN.find(([, each]) => usual >= SHORTEST_SHARE * each) ?? DAYS_IN[DAYS_IN.length - 1];
  const count = Math.round(usual / days);
  const isMultiple = count > 1 && Math.abs(usual / days / count - 1) < 0.01;
  return isMultiple
    ? { values: rescale(values, values[0], count * days), unit: `${count} ${name}s` }
    : { values: rescale(values, values[0], days), unit: name };
}
