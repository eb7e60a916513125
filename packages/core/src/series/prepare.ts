import { invalidInput } from "../errors.js";
import type { SeriesOptions } from "../options/common.js";
import { columnsWithGaps, dropEmptyColumns, interpolateMissing } from "./missing.js";
import { missingValueError, skipMissing } from "./missing.js";
import { selectColumns } from "./select.js";
import { listNames, originalRow, withWarning, type Series, type WeightingRole } from "./series.js";
import { toSeries, type SeriesInput } from "./to-series.js";
import { transformSeries } from "./transform.js";
import { checkWeightingTaken, resolveWeighting } from "./weighting.js";

/** What a detector can take beyond complete numeric columns. */
export interface SeriesAbilities {
  /** It models missing values, so under `missing: "skip"` it receives them as NaN. */
  readonly missingValues?: boolean;
  /** It analyses `textColumns`. */
  readonly textColumns?: boolean;
  /** It takes rows of one time as a batch, so a repeated time needs no warning. */
  readonly sharedTimes?: boolean;
  /** Which of `trials`, `exposure` and `weights` it uses. Giving another is an error. */
  readonly weighting?: readonly WeightingRole[];
}

function setTextAside(series: Series): Series {
  const { textColumns = [] } = series;
  if (series.columns.length === 0 && !series.response?.length) {
    const found = textColumns.length > 0 ? ` There is text in ${listNames(textColumns)}.` : "";
    throw invalidInput(`There is no numeric column to analyse.${found}`);
  }
  if (textColumns.length === 0) return series;
  const message = `Left out the text in ${listNames(textColumns)}.`;
  return withWarning({ ...series, textColumns: [] }, "text-columns", message);
}

function noteTimeOrder(series: Series, { sharedTimes }: SeriesAbilities): Series {
  const times = series.time?.values;
  if (!times) return series;
  const findings = [
    ["time-disorder", "goes backwards", times.findIndex((at, row) => at < times[row - 1])],
    ["time-duplicates", "repeats", times.findIndex((at, row) => at === times[row - 1])],
  ] as const;
  return findings.reduce((noted, [code, what, at]) => {
    if (at < 0 || (sharedTimes && code === "time-duplicates")) return noted;
    const message = `The time ${what}, first at row ${originalRow(series, at)}. Rows were analysed in the order given, as evenly spaced.`;
    return withWarning(noted, code, message);
  }, series);
}

function resolveMissing(series: Series, options: SeriesOptions, keepGaps: boolean): Series {
  const gappy = columnsWithGaps(series);
  if (gappy.length === 0) return series;
  if (options.missing === "error") throw missingValueError(series, gappy[0]);
  const usable = dropEmptyColumns(series, gappy);
  const remaining = columnsWithGaps(usable);
  if (remaining.length === 0) return usable;
  if (options.missing === "interpolate") return interpolateMissing(usable, remaining);
  return keepGaps ? usable : skipMissing(usable, remaining);
}

/**
 * The data as a method sees it: columns chosen, missing values dealt with, transform applied.
 * `original` has the same roles but all the user's rows. `subject` names the method in errors.
 */
export function prepareSeries(
  data: SeriesInput,
  options: SeriesOptions = {},
  abilities: SeriesAbilities = {},
  subject = "This method",
): { series: Series; original: Series } {
  const original = selectColumns(toSeries(data, options.time), options);
  checkWeightingTaken(subject, original, abilities.weighting);
  const numeric = noteTimeOrder(
    abilities.textColumns ? original : setTextAside(original),
    abilities,
  );
  const weighted = resolveWeighting(numeric, options);
  const complete = resolveMissing(weighted, options, abilities.missingValues ?? false);
  const series = options.transform ? transformSeries(complete, options.transform) : complete;
  return { series, original };
}
