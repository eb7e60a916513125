import { invalidInput, type Column, type Context, type Series } from "@breakline/core";

/** Text with more distinct values than this is taken for labels or notes, not for categories. */
const MOST_CATEGORIES = 50;

function dummies({ name, values, levels = [] }: Column, context: Context): Float64Array[] {
  if (levels.length <= Math.min(MOST_CATEGORIES, Math.max(2, values.length / 2))) {
    return levels.map((_, code) => values.map((value) => +(value === code)));
  }
  const message = `Left out the text in "${name}": it has too many distinct values for categories.`;
  context.warn("text-columns", message);
  return [];
}

/** The value `lag` rows back. The first rows, which have no such value, repeat the first. */
function lagged(values: Float64Array, lag: number): Float64Array {
  return values.map((_, row) => values[Math.max(0, row - lag)]);
}

/** The numeric columns, a 0/1 column for each category of the text columns, and their lags. */
export function featuresOf(series: Series, lags: number, context: Context): Float64Array[] {
  const current = [
    ...series.columns.map(({ values }) => values),
    ...(series.textColumns ?? []).flatMap((column) => dummies(column, context)),
  ];
  if (current.length === 0) throw invalidInput("There is no column of numbers or categories.");
  const features = [...current];
  for (let lag = 1; lag <= lags; lag++)
    for (const values of current) features.push(lagged(values, lag));
  return features;
}
