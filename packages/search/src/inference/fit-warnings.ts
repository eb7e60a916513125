import { originalRow, type Series, type Warning } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { chiSquaredTail, mad, median, normalCdf } from "@breakline/core-stats";
import { differences, fitLine } from "@breakline/core-stats/internal";
import type { CostTraits } from "./cost-traits.js";
import { rowSpread } from "./moved-columns.js";
import type { ColumnResiduals, Piece } from "./residuals.js";

/** The chance that a check fires on a series that fits, shared among its columns. */
const LEVEL = 0.002;
/** Weaker dependence than this changes the noise of a segment's mean by under a sixth. */
const LEAST_CORRELATION = 0.15;
/** A drift matters once it holds this share of the residual variance. */
const LEAST_DRIFT_SHARE = 0.01;
/** What a step gains by chance, in -2 log-likelihood, when its place and height are both fitted. */
const STEP_OVERFIT = 4;
/** In noise sds. */
const OUTLIER_DISTANCE = 6;

/** Sums over the pieces, in units of the residuals' sd. */
interface Pattern {
  readonly rows: number;
  readonly pieces: number;
  /** The sum of squares that a line in each piece would explain. */
  readonly drift: number;
  /** The part of that which one slope for all pieces would explain. */
  readonly sharedDrift: number;
  /** The lag-1 correlation about those lines. */
  readonly correlation: number;
}

// The loops over rows are functions of their own, which V8 compiles far sooner than long ones.

/** Σ residual × (row − middle), with residuals in units of `unit`. */
function tiltOf(residuals: Float64Array, start: number, end: number, unit: number): number {
  const middle = (start + end - 1) / 2;
  let tilt = 0;
  for (let i = start; i < end; i++) tilt += (residuals[i] / unit) * (i - middle);
  return tilt;
}

/** The sum of products of the residuals about a line through their middle, `lag` rows apart. */
function laggedProducts(
  residuals: Float64Array,
  { start, end }: Piece,
  unit: number,
  slope: number,
  lag: number,
): number {
  const middle = (start + end - 1) / 2;
  let total = 0;
  for (let i = start + lag; i < end; i++) {
    const earlier = residuals[i - lag] / unit - slope * (i - lag - middle);
    total += earlier * (residuals[i] / unit - slope * (i - middle));
  }
  return total;
}

function measurePattern({ residuals, pieces: all }: ColumnResiduals): Pattern {
  const pieces = all.filter(({ start, end }) => end - start >= 4);
  const unit = meanAndSd(residuals)[1];
  let rows = 0;
  let squares = 0;
  let drift = 0;
  let lagged = 0;
  let tilts = 0;
  let rowSpreads = 0;
  for (const piece of pieces) {
    const count = piece.end - piece.start;
    const tilt = tiltOf(residuals, piece.start, piece.end, unit);
    const slope = tilt / rowSpread(count);
    rows += count;
    tilts += tilt;
    rowSpreads += rowSpread(count);
    drift += slope * tilt;
    squares += laggedProducts(residuals, piece, unit, 0, 0);
    lagged += laggedProducts(residuals, piece, unit, slope, 1);
  }
  const variance = rows > 0 ? squares / rows : 1;
  // Each fitted level and slope takes about one unit from the sum of lagged products.
  const unexplained = Math.max(rows - drift / variance, 2 * pieces.length + 1);
  return {
    rows,
    pieces: pieces.length,
    drift: drift / variance,
    sharedDrift: (tilts * tilts) / rowSpreads / variance,
    correlation: Math.min(0.99, (lagged / variance + 2 * pieces.length) / unexplained),
  };
}

function drifts(
  { rows, pieces, drift, sharedDrift, correlation }: Pattern,
  level: number,
): boolean {
  const memory = Math.max(0, correlation);
  const unexplained = Math.max(0, rows - drift) / (rows - 2 * pieces);
  const noise = (unexplained * (1 + memory)) / (1 - memory);
  const tail = Math.min(
    chiSquaredTail(drift / noise, pieces),
    chiSquaredTail(sharedDrift / noise, 1),
  );
  return drift > LEAST_DRIFT_SHARE * rows && 2 * tail < level;
}

function numberRows(rows: Float64Array, { firstRow, start, end }: Piece): void {
  for (let i = start; i < end; i++) rows[i] = firstRow + i - start;
}

function withoutSlope(values: Float64Array, rows: Float64Array, slope: number): Float64Array {
  const rest = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) rest[i] = values[i] - slope * rows[i];
  return rest;
}

/** Whether one steep line fits as well as the segments do. Short steps hide their own drift. */
function isStaircase({ values, residuals, pieces }: ColumnResiduals): boolean {
  const rows = new Float64Array(values.length);
  for (const piece of pieces) numberRows(rows, piece);
  const { slope } = fitLine(values, rows);
  const [, aboutLine] = meanAndSd(withoutSlope(values, rows, slope));
  const [, aboutSteps] = meanAndSd(residuals);
  const loss = 2 * values.length * Math.log(aboutLine / aboutSteps);
  const isSteep = Math.abs(slope) * rows[rows.length - 1] > aboutLine;
  return isSteep && loss < STEP_OVERFIT * (pieces.length - 1);
}

function isCorrelated({ rows, pieces, correlation }: Pattern, level: number): boolean {
  const tail = normalCdf(-correlation * Math.sqrt(Math.max(0, rows - 4 * pieces)));
  return correlation > LEAST_CORRELATION && tail < level;
}

/** The first place from `start` that is beyond `limit` from both neighbours, on one side; else `end`. */
function nextSpike(
  steps: Float64Array,
  start: number,
  end: number,
  drift: number,
  limit: number,
): number {
  for (let i = Math.max(1, start), last = Math.min(end, steps.length); i < last; i++) {
    const rise = steps[i - 1] - drift;
    const fall = drift - steps[i];
    if (Math.min(rise, fall) > limit || Math.max(rise, fall) < -limit) return i;
  }
  return end;
}

/**
 * The first row far from both neighbours on the same side. It is given the values themselves where
 * it can be, because a search makes a segment of a spike and so leaves no residual.
 */
function firstSpikeRow(values: Float64Array, pieces: readonly Piece[]): number | undefined {
  const steps = differences(values);
  const drift = median(steps);
  const limitFor = (spread: number): number => (OUTLIER_DISTANCE * spread) / Math.SQRT2;
  const overall = limitFor(mad(steps));
  if (!(overall > 0)) return undefined;
  for (const { firstRow, start, end } of pieces) {
    const suspect = nextSpike(steps, start, end, drift, overall);
    if (suspect === end) continue;
    // A long segment may be noisier than the rest.
    const own = end - start > 8 ? limitFor(mad(steps.subarray(start, end - 1))) : 0;
    const spike = nextSpike(steps, suspect, end, drift, Math.max(overall, own));
    if (spike < end) return firstRow + spike - start;
  }
  return undefined;
}

/** Says where the residuals break a cost's assumptions, and what to try. One warning of each kind. */
export function fitWarnings(
  series: Series,
  columns: readonly ColumnResiduals[],
  traits: CostTraits,
): Warning[] {
  const isRegression = traits.residuals === "regression";
  const level = LEVEL / columns.length;
  const found = new Map<string, string>();
  const note = (code: string, message: string): unknown =>
    found.has(code) || found.set(code, message);
  for (const column of columns) {
    const { name, values, residuals, pieces } = column;
    const pattern = measurePattern(column);
    const isStepped = traits.compares.includes("level") && pieces.length > 2;
    const missesTrend = (): boolean => drifts(pattern, level) || (isStepped && isStaircase(column));
    if (!traits.compares.includes("slope") && missesTrend()) {
      const advice = isRegression
        ? "Add the time as a covariate."
        : "Try the method auto, or the cost trend.";
      const message = `"${name}" drifts within segments, so some changes may be steps cut into a trend. ${advice}`;
      note("residual-trend", message);
    }
    if (isCorrelated(pattern, level)) {
      const advice = isRegression
        ? "Add the previous response as a covariate, or raise `penalty`."
        : "Try the method auto, or the cost ar.";
      const message = `The residuals of "${name}" are autocorrelated (${pattern.correlation.toFixed(2)} at lag 1), so some changes may be false, and intervals and p-values are too sure. ${advice}`;
      note("residual-autocorrelation", message);
    }
    if (traits.toleratesOutliers || found.has("residual-outliers")) continue;
    // A row of little weight may rightly lie far from its neighbours.
    const spike = firstSpikeRow(isRegression || series.weights ? residuals : values, pieces);
    if (spike === undefined) continue;
    const advice = isRegression
      ? "Try the cost huber."
      : "Try the method auto, or the cost biweight.";
    const message = `"${name}" has outliers, such as row ${originalRow(series, spike)}, and each may be reported as two changes. ${advice}`;
    note("residual-outliers", message);
  }
  return [...found].map(([code, message]) => ({ code, message }));
}
