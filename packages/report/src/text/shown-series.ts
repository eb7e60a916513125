import type { Column, Detection, Series, SeriesInput, SeriesOptions } from "@breakline/core";
import { asRates, prepareSeries, WEIGHTING_ROLES } from "@breakline/core/internal";

/**
 * The values that a detection is about, transformed as they were for it, on the user's own rows:
 * the response if there is one, and otherwise the analysed columns. Skipped rows are NaN. Counts
 * with trials or exposure are shown as rates.
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * shownSeries(data, found).columns[0].name; // => value
 */
export function shownSeries(
  data: SeriesInput,
  detection: Pick<Detection, "options" | "columns">,
): Series {
  const options = detection.options as SeriesOptions;
  const abilities = {
    missingValues: !options.transform,
    textColumns: true,
    weighting: WEIGHTING_ROLES,
  };
  const { series: prepared, original } = prepareSeries(data, options, abilities);
  const series = asRates(prepared);
  const { originalRows, response = [], textColumns = [] } = series;

  function onOriginalRows(column: Column): Column {
    if (!originalRows) return column;
    const values = new Float64Array(original.rows).fill(NaN);
    originalRows.forEach((row, kept) => (values[row] = column.values[kept]));
    return { ...column, values };
  }
  const analysed = new Set(detection.columns);
  const columns = [...series.columns, ...textColumns].filter(({ name }) => analysed.has(name));
  return {
    rows: original.rows,
    time: original.time,
    columns: (response.length > 0 ? response : columns).map(onOriginalRows),
  };
}
