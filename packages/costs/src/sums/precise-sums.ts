/**
 * Running sums to about 32 digits, each the unevaluated sum of two doubles. A segment's spread is a
 * small difference of large sums, which plain doubles lose when levels lie far apart.
 */
export interface PreciseSums {
  readonly high: Float64Array;
  readonly low: Float64Array;
}

const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `total` = a + b. */
export function sumError(a: number, b: number, total: number): number {
  const fromB = total - a;
  return a - (total - fromB) + (b - fromB);
}

/** What rounding took from `product` = a · b. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Entry i sums the first i values, each times its factor where `factors` is given. */
export function preciseSums(values: Float64Array, factors?: Float64Array): PreciseSums {
  const high = new Float64Array(values.length + 1);
  const low = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) {
    const term = factors ? values[i] * factors[i] : values[i];
    const total = high[i] + term;
    const lost = factors ? productError(values[i], factors[i], term) : 0;
    const rest = low[i] + sumError(high[i], term, total) + lost;
    high[i + 1] = total + rest;
    low[i + 1] = sumError(total, rest, high[i + 1]);
  }
  return { high, low };
}

export function rangeSum({ high, low }: PreciseSums, start: number, end: number): number {
  return high[end] - high[start] + (low[end] - low[start]);
}

/** The part of a range's sum that `high[end] − high[start]` leaves out. */
function rangeRest({ high, low }: PreciseSums, start: number, end: number): number {
  return sumError(high[end], -high[start], high[end] - high[start]) + (low[end] - low[start]);
}

/** Σ (x − x̄)(y − ȳ) over `[start, end)`, from the sums of xy, x and y. */
export function centredProduct(
  products: PreciseSums,
  xSums: PreciseSums,
  ySums: PreciseSums,
  start: number,
  end: number,
): number {
  const length = end - start;
  const xy = products.high[end] - products.high[start];
  const x = xSums.high[end] - xSums.high[start];
  const y = ySums.high[end] - ySums.high[start];
  const xRest = rangeRest(xSums, start, end);
  const yRest = rangeRest(ySums, start, end);
  const whole = length * xy;
  const wholeRest = productError(length, xy, whole) + length * rangeRest(products, start, end);
  const level = x * y;
  const levelRest = productError(x, y, level) + x * yRest + xRest * (y + yRest);
  return (whole - level + (wholeRest - levelRest)) / length;
}
