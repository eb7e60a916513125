import { BreaklineError, invalidInput } from "../errors.js";
import { listNames, mapValues, originalRow, rowPositions, takeRows } from "./series.js";
import { withWarning, type Column, type Series } from "./series.js";

function firstNonFinite(values: Float64Array): number {
  for (let row = 0; row < values.length; row++) {
    if (!Number.isFinite(values[row])) return row;
  }
  return -1;
}

/** A sum is quicker than a test of each value. Only where it is not finite are they tested. */
function hasNonFinite(values: Float64Array): boolean {
  let total = 0;
  let row = 0;
  for (; row + 4 <= values.length; row += 4) {
    total += values[row] + values[row + 1] + (values[row + 2] + values[row + 3]);
  }
  return firstNonFinite(Number.isFinite(total) ? values.subarray(row) : values) >= 0;
}

/** The analysed columns that have missing values. An infinite value is an error. */
export function columnsWithGaps(series: Series): Column[] {
  const analysed = [...series.columns, ...(series.response ?? [])];
  const gappy = analysed.filter(({ values }) => hasNonFinite(values));
  for (const { name, values } of gappy) {
    const at = values.findIndex((value) => Math.abs(value) === Infinity);
    if (at < 0) continue;
    const row = originalRow(series, at);
    const message = `Row ${row} of column "${name}" is ${values[at]}. Replace it with a number, or leave it empty to mark it as missing.`;
    throw invalidInput(message, { row, column: name });
  }
  return gappy;
}

export function missingValueError(series: Series, { name, values }: Column): BreaklineError {
  const row = originalRow(series, firstNonFinite(values));
  const message = `Row ${row} of column "${name}" is missing. Fill it in, or set \`missing\` to skip or interpolate.`;
  return new BreaklineError("missing-values", message, { row, column: name });
}

/** Sets aside columns with no value at all, which would otherwise take every row with them. */
export function dropEmptyColumns(series: Series, gappy: readonly Column[]): Series {
  const empty = gappy.filter(({ values }) => values.every(Number.isNaN));
  if (empty.length === 0) return series;
  const columns = series.columns.filter((column) => !empty.includes(column));
  if (columns.length === 0 || series.response?.some((column) => empty.includes(column))) {
    const message = `Every value of ${listNames(empty)} is missing, so there is nothing to analyse.`;
    throw new BreaklineError("missing-values", message, { column: empty[0].name });
  }
  const message = `Left out ${listNames(empty)}: every value is missing.`;
  return withWarning({ ...series, columns }, "empty-columns", message);
}

export function skipMissing(series: Series, gappy: readonly Column[]): Series {
  const kept = new Int32Array(series.rows)
    .map((_, row) => row)
    .filter((row) => gappy.every(({ values }) => !Number.isNaN(values[row])));
  if (kept.length === 0) {
    const message = `Every row has a missing value in one of ${listNames(gappy)}. Choose fewer \`columns\`, or set \`missing\` to interpolate.`;
    throw new BreaklineError("missing-values", message, { column: gappy[0].name });
  }
  const first = originalRow(series, firstNonFinite(gappy[0].values));
  const message = `Skipped ${series.rows - kept.length} of ${series.rows} rows for missing values in ${listNames(gappy)}, such as row ${first}. Indices still refer to the original rows.`;
  return withWarning(takeRows(series, kept), "missing-skipped", message);
}

/** Joins the values on either side of each gap by a line; gaps at the ends take the nearest value. */
function fillGaps(values: Float64Array, positions: Float64Array): Float64Array {
  const filled = values.slice();
  let previous = -1;
  for (let next = 0; next < values.length; next++) {
    if (Number.isNaN(values[next])) continue;
    if (previous < 0) filled.fill(values[next], 0, next);
    for (let row = previous + 1; previous >= 0 && row < next; row++) {
      const share =
        (positions[row] - positions[previous]) / (positions[next] - positions[previous]);
      filled[row] = values[previous] + share * (values[next] - values[previous]);
    }
    previous = next;
  }
  return filled.fill(values[previous], previous + 1);
}

export function interpolateMissing(series: Series, gappy: readonly Column[]): Series {
  const positions = rowPositions(series).values;
  const filled = mapValues(series, (column) =>
    gappy.includes(column) ? fillGaps(column.values, positions) : column.values,
  );
  const message = `Interpolated the missing values in ${listNames(gappy)}.`;
  return withWarning(filled, "missing-interpolated", message);
}
