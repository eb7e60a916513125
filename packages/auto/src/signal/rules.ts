/** What each part of a model must save, in -2 log-likelihood, and how short a segment may be. */
export interface Rules {
  readonly changePrice: number;
  readonly slopePrice: number;
  /** Added to the price of each change, in proportion to the noise's autocorrelation. */
  readonly memoryPrice: number;
  readonly minSize: number;
}

// Each price is BIC's ln(rows) and a margin. The margins were set on simulated series with no
// change, so that under 5% of them get one in the worst case: 100 rows of AR(0.9) noise.
const CHANGE_MARGIN = 7.5;
const SLOPE_MARGIN = 2;
const MEMORY_PRICE = 4;

/** Noise must forget within this share of the series. Anything slower is what one calls a trend. */
const LONGEST_MEMORY_SHARE = 0.1;
const MOST_MEMORY = 0.9999;

/** Each of several columns is another chance of a false alarm, which 2 ln(columns) takes back. */
export function rulesFor(
  rows: number,
  columns: number,
  sensitivity: number,
  minSize: number,
): Rules {
  const logRows = Math.log(rows);
  return {
    changePrice: (logRows + CHANGE_MARGIN + 2 * Math.log(columns)) / sensitivity,
    slopePrice: (logRows + SLOPE_MARGIN) / sensitivity,
    memoryPrice: MEMORY_PRICE / sensitivity,
    minSize,
  };
}

/** The largest autocorrelation that noise may have in a series of this length. */
export function mostMemory(rows: number): number {
  return Math.min(MOST_MEMORY, Math.max(0, 1 - 1 / (LONGEST_MEMORY_SHARE * rows)));
}
