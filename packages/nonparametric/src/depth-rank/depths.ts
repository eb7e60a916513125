import type { Context, Series } from "@breakline/core";
import { meanAndSd, requireWithin } from "@breakline/core/internal";
import { fromColumns, type Matrix } from "@breakline/core-linalg";
import { rowRange } from "@breakline/core-linalg/internal";
import { createRandom, mad, median } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import { DIRECTIONS, planarHalfspaceDepths, projectedHalfspaceDepths } from "./halfspace.js";
import { lineDepths, type Depths } from "./line-depths.js";
import { mcdFrom, reweighter, searchMcd } from "./mcd.js";
import type { DepthRankOptions } from "./options.js";
import { fitScatter, ROWS_A_COLUMN, squaredDistances, whitenRows } from "./scatter.js";
import type { Scatter } from "./scatter.js";
import { REFERENCE_ROWS, referenceDepths, spatialDepths } from "./spatial.js";

/** Coordinates stop here, so that their products stay finite. */
const FURTHEST = 1e100;
const MOST_ROWS_SPATIAL_EXACT = 20_000;
const MOST_ROWS_PLANAR_EXACT = 5000;
const MOST_ROWS_HALFSPACE = 100_000;
const MOST_ROWS_WBS = 20_000;
const MOST_ROWS_HALFSPACE_WBS = 3000;
const MOST_COLUMNS_MCD = 100;
const MOST_COLUMNS_MAHALANOBIS = 1000;

function checkSize({ rows, columns }: Series, options: DepthRankOptions): void {
  const { depth, search, whitening } = options;
  const subject = `depth-rank with the depth ${depth} and the search ${search}`;
  const instead = "The defaults of `depth`, `search` and `whitening` take any size.";
  const isHalfspace = depth === "halfspace" && columns.length > 1;
  const [alone, inIntervals] = isHalfspace
    ? [MOST_ROWS_HALFSPACE, MOST_ROWS_HALFSPACE_WBS]
    : [Infinity, MOST_ROWS_WBS];
  const limit = search === "wbs" ? inIntervals : alone;
  requireWithin(rows, { subject, unit: "rows", limit, instead });
  const plain = depth === "mahalanobis" ? MOST_COLUMNS_MAHALANOBIS : Infinity;
  const widest = depth === "mcd75" || whitening === "mcd" ? MOST_COLUMNS_MCD : plain;
  requireWithin(columns.length, { subject, unit: "columns", limit: widest, instead });
}

function robustlyScaled(series: Series): Matrix {
  return fromColumns(
    series.columns.map(({ values }) => {
      const scaled = rescale(values, median(values), mad(values) || meanAndSd(values)[1]);
      return scaled.map((value) => Math.max(-FURTHEST, Math.min(FURTHEST, value)));
    }),
  );
}

function whitened(sample: Matrix, { whitening }: DepthRankOptions, context: Context): Matrix {
  if (whitening === "none" || sample.rows < ROWS_A_COLUMN * sample.columns) return sample;
  const robust = (): Scatter =>
    searchMcd(sample, createRandom(context.seed), () => context.progress(0));
  const scatter =
    whitening === "mcd" ? reweighter(sample.columns)(sample, robust()) : fitScatter(sample);
  return scatter.isShrunk ? sample : whitenRows(sample, scatter);
}

function mahalanobisDepths(sample: Matrix, fit: (part: Matrix) => Scatter): Depths {
  return (intervals, progress) =>
    intervals.map(([start, end], k) => {
      progress(k / intervals.length);
      const part = rowRange(sample, start, end);
      return squaredDistances(part, fit(part)).map((square) => 1 / (1 + square));
    });
}

/** Random starts for the whole series; each interval then starts from that fit and its own moments. */
function mcdDepths(sample: Matrix, context: Context): Depths {
  const whole = searchMcd(sample, createRandom(context.seed), () => context.progress(0));
  const reweight = reweighter(sample.columns);
  return mahalanobisDepths(sample, (part) =>
    reweight(part, part.rows === sample.rows ? whole : mcdFrom(part, [whole, fitScatter(part)])),
  );
}

/** The chosen depth, exact where the size allows, with a warning where it does not. */
export function chooseDepths(series: Series, options: DepthRankOptions, context: Context): Depths {
  checkSize(series, options);
  const { rows, columns } = series;
  const { depth } = options;
  if (depth === "mcd75") return mcdDepths(robustlyScaled(series), context);
  if (depth === "mahalanobis") return mahalanobisDepths(robustlyScaled(series), fitScatter);
  if (columns.length === 1) return lineDepths(columns[0].values, depth);
  if (depth === "halfspace" && columns.length === 2 && rows <= MOST_ROWS_PLANAR_EXACT) {
    return planarHalfspaceDepths(columns[0].values, columns[1].values);
  }
  const sample = whitened(robustlyScaled(series), options, context);
  if (depth === "halfspace") {
    context.warn("approximate", `Halfspace depth was taken over ${DIRECTIONS} random directions.`);
    return projectedHalfspaceDepths(sample, context.seed);
  }
  if (rows <= MOST_ROWS_SPATIAL_EXACT) return spatialDepths(sample);
  context.warn("approximate", `Spatial depth was measured against ${REFERENCE_ROWS} random rows.`);
  return referenceDepths(sample, createRandom(context.seed));
}
