import { segmentBounds, type Context, type Series } from "@breakline/core";
import { listNames, meanAndSd } from "@breakline/core/internal";

const LARGE_CORRELATION = 0.3;
const USUAL_ADVICE = "The method auto allows for that, and for trends.";

/** The sum of the products of neighbouring standardised values, which is near 0 if they are independent. */
function neighbourProducts(values: Float64Array, start: number, end: number): number {
  const [centre, sd] = meanAndSd(values, start, end);
  if (!(sd > 0)) return 0;
  // Centring takes about 1 from the sum.
  let total = 1;
  for (let row = start + 1; row < end; row++) {
    const product = ((values[row - 1] - centre) / sd) * ((values[row] - centre) / sd);
    if (!Number.isNaN(product)) total += product;
  }
  return total;
}

/** For models of independent rows. Segments are centred apart, so that a step does not count. */
export function warnIfSerial(
  series: Series,
  changes: readonly { readonly index: number }[],
  context: Context,
  advice = USUAL_ADVICE,
): void {
  // Steps that a cap left out would pass for correlation.
  if (context.warnings.some(({ code }) => code === "max-changes")) return;
  const bounds = segmentBounds(
    changes.map(({ index }) => index),
    series.rows,
  );
  const limit = Math.max(LARGE_CORRELATION, 4 / Math.sqrt(series.rows));
  const serial = series.columns.filter(({ values }) => {
    const products = bounds.reduce(
      (total, [start, end]) => total + neighbourProducts(values, start, end),
      0,
    );
    return Math.abs(products / series.rows) > limit;
  });
  if (serial.length === 0) return;
  const message = `Neighbouring rows of ${listNames(serial)} are correlated, but the model takes rows as independent, so what it finds may be false. ${advice}`;
  context.warn("residual-autocorrelation", message);
}
