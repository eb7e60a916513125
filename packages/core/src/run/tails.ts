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

/** Distances between these have fourth powers in range. Others are measured again, in new units. */
const [LEAST_REACH, MOST_REACH] = [1e-60, 1e60];

const surroundings = /* @__PURE__ */ new Float64Array(3 * LEAST_LEVEL_ROWS);

/** The median of a short segment and the rows around it, by insertion. */
function surroundingLevel(values: Float64Array, start: number, end: number): number {
  const limit = Math.min(values.length, end + LEAST_LEVEL_ROWS);
  let count = 0;
  for (let row = Math.max(0, start - LEAST_LEVEL_ROWS); row < limit; row++) {
    if (Number.isNaN(values[row])) continue;
    let at = count++;
    for (; at > 0 && surroundings[at - 1] > values[row]; at--)
      surroundings[at] = surroundings[at - 1];
    surroundings[at] = values[row];
  }
  return surroundings[count >> 1];
}

/** The count of the values present, the sums of their first four powers, and their extremes. */
const powers = /* @__PURE__ */ new Float64Array(7);

/** Sets `powers` for the distances from `origin`. It is small, so that it compiles quickly. */
function sumPowers(
  values: Float64Array,
  start: number,
  end: number,
  origin: number,
  unit: number,
): void {
  let count = 0;
  let sum = 0;
  let squares = 0;
  let cubes = 0;
  let fourths = 0;
  let lowest = Infinity;
  let highest = -Infinity;
  for (let row = start; row < end; row++) {
    const value = values[row];
    if (value !== value) continue;
    const distance = (value - origin) * unit;
    const square = distance * distance;
    count++;
    sum += distance;
    squares += square;
    cubes += square * distance;
    fourths += square * square;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  powers[0] = count;
  powers[1] = sum;
  powers[2] = squares;
  powers[3] = cubes;
  powers[4] = fourths;
  powers[5] = lowest;
  powers[6] = highest;
}

/** Sums over the residuals of a run of segments. */
class Block {
  count = 0;
  squares = 0;
  fourths = 0;
  /** The largest residual, the value that has it, and the start of that value's segment. */
  reach = 0;
  extreme = 0;
  extremeStart = 0;

  add(values: Float64Array, start: number, end: number, unit: number): void {
    const isShort = end - start < LEAST_LEVEL_ROWS;
    let first = start;
    while (first < end && Number.isNaN(values[first])) first++;
    if (first === end) return;
    // Measuring from one of the values gives a constant segment residuals of exactly 0.
    const origin = isShort ? surroundingLevel(values, start, end) : values[first];
    sumPowers(values, first, end, origin, unit);
    const count = powers[0];
    const shift = isShort ? 0 : powers[1] / count;
    const shifted = count * shift * shift;
    this.count += count;
    this.squares += powers[2] - shifted;
    this.fourths +=
      powers[4] - 4 * shift * powers[3] + shift * shift * (6 * powers[2] - 3 * shifted);
    const below = origin - powers[5] + shift / unit;
    const above = powers[6] - origin - shift / unit;
    if (!(Math.max(below, above) > this.reach)) return;
    this.reach = Math.max(below, above);
    this.extreme = below > above ? powers[5] : powers[6];
    this.extremeStart = start;
  }
}

/** `bounds` holds the segments' starts and the last one's end. */
function measureBlock(values: Float64Array, bounds: readonly number[], unit: number): Block {
  const block = new Block();
  for (let k = 1; k < bounds.length; k++) block.add(values, bounds[k - 1], bounds[k], unit);
  return block;
}

/** The bounds of the segments, in runs that are long enough to have a spread of their own. */
function spreadBlocks(changePoints: readonly number[], rows: number): number[][] {
  const blocks = [[0]];
  for (const start of changePoints) {
    const bounds = blocks[blocks.length - 1];
    bounds.push(start);
    if (Math.min(start - bounds[0], rows - start) >= LEAST_SPREAD_ROWS) blocks.push([start]);
  }
  blocks[blocks.length - 1].push(rows);
  return blocks;
}

/** Each segment is centred and scaled apart, so that a change does not pass for a heavy tail. */
export function measureTails(values: Float64Array, changePoints: readonly number[] = []): Tails {
  let count = 0;
  let fourths = 0;
  let peak = 0;
  let wildest: Block | undefined;
  for (const bounds of spreadBlocks(changePoints, values.length)) {
    const plain = measureBlock(values, bounds, 1);
    if (plain.reach === 0) continue;
    const isInRange = plain.reach > LEAST_REACH && plain.reach < MOST_REACH;
    const unit = isInRange ? 1 : 1 / Math.max(plain.reach, 1e-300);
    const block = isInRange ? plain : measureBlock(values, bounds, unit);
    const precision = block.count / block.squares;
    count += block.count;
    fourths += block.fourths * precision * precision;
    const height = (unit * block.reach) ** 2 * precision;
    if (!(height > peak)) continue;
    peak = height;
    wildest = block;
  }
  const kurtosis = count > 0 ? fourths / count : 3;
  const row = wildest ? values.indexOf(wildest.extreme, wildest.extremeStart) : 0;
  return { kurtosis, score: kurtosisScore(kurtosis, count), count, row };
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
