import type { Series } from "@breakline/core";
import { takeRows, withWarning } from "@breakline/core/internal";
import type { ReadSettings } from "../options.js";
import { areMultiples, direction, within } from "./steps.js";

/** With fewer times, even steps may be an accident. */
const LEAST_TIMES = 10;

/** Whether dates or years in no order are, once sorted, evenly spaced: a series that a query shuffled. */
function isShuffled({ time, rows }: Series, isGrouped: boolean): boolean {
  const times = time?.values;
  if (!times || direction(times) !== 0 || times.includes(NaN)) return false;
  if (!time.isDate && !(within(times, 1500, 2200) && areMultiples(times, 1))) return false;
  const sorted = times.toSorted();
  const steps = sorted
    .subarray(1)
    .map((at, i) => at - sorted[i])
    .filter((step) => step > 0)
    .sort();
  if (steps.length < LEAST_TIMES || (!isGrouped && steps.length < rows - 1)) return false;
  // Months differ in length, and working days have weekends between them.
  return steps[Math.floor(0.7 * steps.length)] < 1.15 * steps[0];
}

/** The series in time order, and where it had to be rearranged, each row's place in the file. */
export function inTimeOrder(
  series: Series,
  settings: ReadSettings,
): { series: Series; order?: Int32Array } {
  const times = series.time?.values;
  if (!times) return { series };
  const isBackwards = direction(times) < 0;
  const maySort = settings.layout !== "rows" && !isBackwards;
  if (!isBackwards && !(maySort && isShuffled(series, settings.groupBy !== undefined)))
    return { series };
  const rows = new Int32Array(series.rows).map((_, row) => row);
  const order = isBackwards ? rows.reverse() : rows.sort((a, b) => times[a] - times[b] || a - b);
  const [code, message] = isBackwards
    ? [
        "newest-first",
        "The file runs newest first. It was analysed in time order, and index 0 is its last row.",
      ]
    : [
        "rows-sorted",
        "The rows are in no order. They were sorted by time, and indices count the sorted rows. To keep the file's order, set `layout` to rows.",
      ];
  const ordered = { ...takeRows(series, order), originalRows: undefined };
  return { series: withWarning(ordered, code, message), order };
}
