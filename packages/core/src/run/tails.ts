import { segmentBounds } from "../detection/segments.js";
import type { Findings } from "../detector.js";
import { listNames, originalRow, type Column, type Series } from "../series/series.js";
import type { Context } from "./context.js";

/** A shorter segment may have been cut around an outlier, so its level is that of its surroundings. */
const LEAST_LEVEL_ROWS = 4;
/** Likewise for the spread, which shorter segments share with their neighbours. */
const LEAST_SPREAD_ROWS = 20;
/** That of Student's t with 10 degrees of freedom. Lighter tails mislead little. */
const LEAST_KURTOSIS = 4;
/** Normal noise reaches this kurtosis score in about 1 series in 1,000. */
const LEAST_SCORE = 3.1;
const DOMINANT_SHARE = 0.8;

/** How heavy the tails of some values are. */
export interface Tails {
  /** 3 for normal noise. */
  readonly kurtosis: number;
  /** How surprising that is: about standard normal, for normal noise. */
  readonly score: number;
  /** How many values it rests on. */
  readonly count: number;
  /** The row of the most extreme value. */
  readonly row: number;
}

/** Anscombe and Glynn, "Distribution of the kurtosis statistic b2 for normal samples". */
function kurtosisScore(kurtosis: number, n: number): number {
  if (n < 8) return 0;
  const variance = (24 * n * (n - 2) * (n - 3)) / ((n + 1) ** 2 * (n + 3) * (n + 5));
  const standard = (kurtosis - (3 * (n - 1)) / (n + 1)) / Math.sqrt(variance);
  const skewness =
    ((6 * (n * n - 5 * n + 2)) / ((n + 7) * (n + 9))) *
    Math.sqrt((6 * (n + 3) * (n + 5)) / (n * (n - 2) * (n - 3)));
  const degrees = 6 + (8 / skewness) * (2 / skewness + Math.sqrt(1 + 4 / skewness ** 2));
  const ratio = (1 - 2 / degrees) / Math.max(1e-9, 1 + standard * Math.sqrt(2 / (degrees - 4)));
  return (1 - 2 / (9 * degrees) - Math.cbrt(ratio)) / Math.sqrt(2 / (9 * degrees));
}

function levelOf(values: Float64Array, start: number, end: number): number {
  if (end - start < LEAST_LEVEL_ROWS) {
    const around = values.subarray(Math.max(0, start - LEAST_LEVEL_ROWS), end + LEAST_LEVEL_ROWS);
    const present = around.filter((value) => !Number.isNaN(value)).sort();
    return present[present.length >> 1];
  }
  // Measuring from one of the values gives a constant segment residuals of exactly 0.
  let origin = NaN;
  let total = 0;
  let count = 0;
  for (let row = start; row < end; row++) {
    if (Number.isNaN(values[row])) continue;
    if (count++ === 0) origin = values[row];
    total += values[row] - origin;
  }
  return origin + total / count;
}

/** The segments, in runs that are long enough to have a spread of their own. */
function spreadBlocks(changePoints: readonly number[], rows: number): [number, number][][] {
  const blocks: [number, number][][] = [];
  let blockStart = -Infinity;
  for (const [start, end] of segmentBounds(changePoints, rows)) {
    const isNew = Math.min(start - blockStart, rows - start) >= LEAST_SPREAD_ROWS;
    if (isNew || start === 0) {
      blocks.push([]);
      blockStart = start;
    }
    blocks[blocks.length - 1].push([start, end]);
  }
  return blocks;
}

/** The sums over one run of segments, in units of its own sd. */
function measureBlock(
  values: Float64Array,
  block: readonly [number, number][],
): { count: number; fourths: number; peak: number; row: number } {
  const levels = block.map(([start, end]) => levelOf(values, start, end));
  let [reach, extremeRow] = [0, 0];
  for (let k = 0; k < block.length; k++) {
    for (let row = block[k][0], end = block[k][1], level = levels[k]; row < end; row++) {
      const distance = Math.abs(values[row] - level);
      if (!(distance > reach)) continue;
      reach = distance;
      extremeRow = row;
    }
  }
  if (reach === 0) return { count: 0, fourths: 0, peak: 0, row: 0 };
  // Dividing by the largest distance keeps the fourth power of 1e300 in range.
  let [count, squares, fourths] = [0, 0, 0];
  for (let k = 0; k < block.length; k++) {
    for (let row = block[k][0], end = block[k][1], level = levels[k]; row < end; row++) {
      const scaled = (values[row] - level) / reach;
      const square = scaled * scaled;
      if (Number.isNaN(square)) continue;
      count++;
      squares += square;
      fourths += square * square;
    }
  }
  const peak = count / squares;
  return { count, fourths: fourths * peak * peak, peak, row: extremeRow };
}

/** Each segment is centred and scaled apart, so that a change does not pass for a heavy tail. */
export function measureTails(values: Float64Array, changePoints: readonly number[] = []): Tails {
  let [count, fourths] = [0, 0];
  let extreme = { peak: 0, row: 0 };
  for (const block of spreadBlocks(changePoints, values.length)) {
    const measured = measureBlock(values, block);
    count += measured.count;
    fourths += measured.fourths;
    if (measured.peak > extreme.peak) extreme = measured;
  }
  const kurtosis = count > 0 ? fourths / count : 3;
  return { kurtosis, score: kurtosisScore(kurtosis, count), count, row: extreme.row };
}

/** The columns whose tails are too heavy for normal noise, the heaviest first. */
function heavyColumns(
  columns: readonly Column[],
  changePoints: readonly number[],
): (Column & Tails)[] {
  const measured = columns
    .map((column) => ({ ...column, ...measureTails(column.values, changePoints) }))
    .sort((a, b) => b.kurtosis - a.kurtosis);
  const suspects = measured.filter(({ kurtosis }) => kurtosis > LEAST_KURTOSIS);
  // Short columns may show together what none shows alone.
  const count = measured.reduce((total, each) => total + each.count, 0);
  const pooled = measured.reduce((total, each) => total + (each.kurtosis * each.count) / count, 0);
  if (pooled > LEAST_KURTOSIS && kurtosisScore(pooled, count) > LEAST_SCORE) return suspects;
  const limit = Math.sqrt(LEAST_SCORE ** 2 + 2 * Math.log(columns.length));
  return suspects.filter(({ score }) => score > limit);
}

/** A method's own `residuals`; else the response less each segment's linear fit; else the data. */
export function residualColumns(series: Series, findings: Findings): readonly Column[] {
  const { changes, parameters, residuals } = findings;
  if (residuals) return residuals;
  const { response = [], columns, rows } = series;
  if (response.length === 0) return columns;
  const isLinear = parameters?.every(({ coefficients }) => coefficients?.length === columns.length);
  if (response.length > 1 || !parameters || !isLinear) return response;
  const values = response[0].values.slice();
  const changePoints = changes.map(({ index }) => index);
  segmentBounds(changePoints, rows).forEach(([start, end], k) => {
    parameters[k]?.coefficients?.forEach((slope, j) => {
      const covariate = columns[j].values;
      if (slope) for (let row = start; row < end; row++) values[row] -= slope * covariate[row];
    });
  });
  return [{ ...response[0], values }];
}

/** A fit with many covariates can bend to one wild value, and so leave no large residual. */
function dominatedResponses({ response = [], rows }: Series): (Column & Tails)[] {
  // The kurtosis nears the number of rows as one value takes over the sum of squares.
  return heavyColumns(response, []).filter(({ kurtosis }) => kurtosis > DOMINANT_SHARE * rows);
}

/** The check that every method gets, unless it says that it withstands heavy tails. */
export function warnOfHeavyTails(series: Series, findings: Findings, context: Context): void {
  // The method has already said it, with advice of its own.
  if (context.warnings.some(({ code }) => code === "residual-outliers")) return;
  const changePoints = findings.changes.map(({ index }) => index);
  const residuals = residualColumns(series, findings);
  const heavy = heavyColumns(residuals, changePoints);
  if (heavy.length === 0 && residuals.length > 0) heavy.push(...dominatedResponses(series));
  if (heavy.length === 0) return;
  const example = `row ${originalRow(series, heavy[0].row)}${heavy.length > 1 ? " of the first" : ""}`;
  const robust = series.response?.length ? "the cost huber" : "the method auto or e-divisive";
  const message = `The noise of ${listNames(heavy)} has heavy tails or outliers, such as ${example}. This method does not allow for them, so they may cause false changes or hide real ones. Compare with ${robust}.`;
  context.warn("heavy-tails", message);
}
