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

function joined(pieces: readonly Piece[], part: "values" | "residuals"): Float64Array {
  const all = new Float64Array(pieces.reduce((total, piece) => total + piece[part].length, 0));
  let filled = 0;
  for (const piece of pieces) {
    all.set(piece[part], filled);
    filled += piece[part].length;
  }
  return all;
}

function measurePattern(all: readonly Piece[]): Pattern {
  const pieces = all.filter(({ residuals }) => residuals.length >= 4);
  const residuals = joined(pieces, "residuals");
  const [, sd] = meanAndSd(residuals);
  let drift = 0;
  let lagged = 0;
  let tilts = 0;
  let rowSpreads = 0;
  for (const piece of pieces) {
    const count = piece.residuals.length;
    const middle = (count - 1) / 2;
    let tilt = 0;
    for (let i = 0; i < count; i++) tilt += (piece.residuals[i] / sd) * (i - middle);
    const slope = tilt / rowSpread(count);
    tilts += tilt;
    rowSpreads += rowSpread(count);
    drift += slope * tilt;
    for (let i = 0, previous = 0; i < count; i++) {
      const rest = piece.residuals[i] / sd - slope * (i - middle);
      lagged += rest * previous;
      previous = rest;
    }
  }
  const rows = residuals.length;
  // Each fitted level and slope takes about one unit from the sum of lagged products.
  const correlation = (lagged + 2 * pieces.length) / Math.max(rows - drift, 2 * pieces.length + 1);
  const sharedDrift = (tilts * tilts) / rowSpreads;
  return {
    rows,
    pieces: pieces.length,
    drift,
    sharedDrift,
    correlation: Math.min(0.99, correlation),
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

/** Whether one steep line fits as well as the segments do. Short steps hide their own drift. */
function isStaircase(pieces: readonly Piece[]): boolean {
  const values = joined(pieces, "values");
  const rows = new Float64Array(values.length);
  let filled = 0;
  for (const piece of pieces) {
    for (let i = 0; i < piece.values.length; i++) rows[filled++] = piece.firstRow + i;
  }
  const { slope } = fitLine(values, rows);
  const [, aboutLine] = meanAndSd(values.map((value, i) => value - slope * rows[i]));
  const [, aboutSteps] = meanAndSd(joined(pieces, "residuals"));
  const loss = 2 * values.length * Math.log(aboutLine / aboutSteps);
  const isSteep = Math.abs(slope) * rows[rows.length - 1] > aboutLine;
  return isSteep && loss < STEP_OVERFIT * (pieces.length - 1);
}

function isCorrelated({ rows, pieces, correlation }: Pattern, level: number): boolean {
  const tail = normalCdf(-correlation * Math.sqrt(Math.max(0, rows - 4 * pieces)));
  return correlation > LEAST_CORRELATION && tail < level;
}

/**
 * The rows far from both neighbours on the same side. It reads the values themselves, because a
 * search makes a segment of a spike and so leaves no residual.
 */
function spikeRows(pieces: readonly Piece[], part: "values" | "residuals"): number[] {
  const rows: number[] = [];
  const steps = differences(joined(pieces, part));
  const drift = median(steps);
  const overall = mad(steps);
  let at = -1;
  for (const { firstRow, values } of pieces) {
    // A long segment may be noisier than the rest.
    const own = values.length > 8 ? mad(steps.subarray(at + 1, at + values.length)) : 0;
    const limit = (OUTLIER_DISTANCE * Math.max(overall, own)) / Math.SQRT2;
    for (let i = 0; i < values.length; i++, at++) {
      const [rise, fall] = [steps[at] - drift, drift - steps[at + 1]];
      const isSpike = (rise > limit && fall > limit) || (rise < -limit && fall < -limit);
      if (isSpike && overall > 0) rows.push(firstRow + i);
    }
  }
  return rows;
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
  for (const { name, pieces } of columns) {
    const pattern = measurePattern(pieces);
    const isStepped = traits.compares.includes("level") && pieces.length > 2;
    const missesTrend = (): boolean => drifts(pattern, level) || (isStepped && isStaircase(pieces));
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
    const [spike] = spikeRows(pieces, isRegression || series.weights ? "residuals" : "values");
    if (spike === undefined) continue;
    const advice = isRegression
      ? "Try the cost huber."
      : "Try the method auto, or the cost biweight.";
    const message = `"${name}" has outliers, such as row ${originalRow(series, spike)}, and each may be reported as two changes. ${advice}`;
    note("residual-outliers", message);
  }
  return [...found].map(([code, message]) => ({ code, message }));
}
