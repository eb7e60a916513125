import { listNames, segmentBounds, type Context, type Series } from "@breakline/core";
import { dot } from "@breakline/core-linalg";
import { standardise } from "@breakline/core-stats";

const LARGE_CORRELATION = 0.3;

/** For models of independent rows. Segments are centred apart, so that a step does not count. */
export function warnIfSerial(
  series: Series,
  changePoints: readonly number[],
  advice: string,
  context: Context,
): void {
  const bounds = segmentBounds(changePoints, series.rows);
  const limit = Math.max(LARGE_CORRELATION, 4 / Math.sqrt(series.rows));
  const serial = series.columns.filter((column) => {
    let products = 0;
    for (const [start, end] of bounds) {
      const { values } = standardise(column.values.subarray(start, end));
      products += dot(values.subarray(1), values);
    }
    return Math.abs(products / series.rows) > limit;
  });
  if (serial.length === 0) return;
  const message = `Neighbouring rows of ${listNames(serial)} are correlated, but the model takes rows as independent, so changes and links may be false. ${advice}`;
  context.warn("autocorrelated", message);
}
