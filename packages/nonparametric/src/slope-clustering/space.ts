import { invalidOption, type Context, type Series } from "@breakline/core";
import { meanAndSd, requireWithin } from "@breakline/core/internal";
import { fromColumns, fromRows, toRows, transpose, type Matrix } from "@breakline/core-linalg";
import { dot, multiplyTransposed, rowOf, symmetricEigen } from "@breakline/core-linalg/internal";
import { mean, quantile, standardDeviation } from "@breakline/core-stats";
import { meanProducts, rescale } from "@breakline/core-stats/internal";
import type { ClusterSettings } from "./options.js";

const MOST_COLUMNS = 500;
const USUAL_DIMENSIONS = 4;
const MOST_UNPROJECTED = 6;
const NORMAL_QUARTILE_RANGE = 1.34;

/** The rows in the coordinates where they are clustered, whose unit is the bandwidth. */
export interface Space {
  readonly points: Matrix;
  /** In the units of the option. */
  readonly bandwidth: number;
  /** A point's place in the user's columns and units. */
  readonly restore: (point: Float64Array) => number[];
}

/** The leading principal axes of centred columns as rows, each with its largest entry positive. */
export function principalAxes(columns: readonly Float64Array[], count: number): Matrix {
  const axes = toRows(transpose(symmetricEigen(meanProducts(columns)).vectors));
  return fromRows(
    axes
      .toReversed()
      .slice(0, count)
      .map((axis) => {
        const sign = Math.max(...axis) >= -Math.min(...axis) ? 1 : -1;
        return axis.map((entry) => sign * entry);
      }),
  );
}

/** Equation 2.8, for a density that is estimated from `count` rows. */
function ruleOfThumb(columns: readonly Float64Array[], count: number): number {
  const sd = mean(columns.map(standardDeviation));
  const range = mean(columns.map((values) => quantile(values, 0.75) - quantile(values, 0.25)));
  const spread = range > 1e-12 * sd ? Math.min(sd, range / NORMAL_QUARTILE_RANGE) : sd;
  return spread * count ** (-1 / (columns.length + 8));
}

function chooseDimensions(width: number, settings: ClusterSettings, context: Context): number {
  const usual = width > MOST_UNPROJECTED ? USUAL_DIMENSIONS : width;
  const dimensions = Math.min(width, settings.components ?? usual);
  if (dimensions < width && settings.components === undefined) {
    const message = `Clustered the ${dimensions} leading principal components of ${width} columns.`;
    context.warn("projected", message);
  }
  if (dimensions > USUAL_DIMENSIONS) {
    const message = `A density in ${dimensions} dimensions is unreliable. Choose fewer \`columns\`, or set \`components\`.`;
    context.warn("many-dimensions", message);
  }
  return dimensions;
}

/** No column may be constant. */
export function toSpace(series: Series, settings: ClusterSettings, context: Context): Space {
  const width = series.columns.length;
  const instead = "Choose fewer `columns`.";
  requireWithin(width, {
    subject: "Slope clustering",
    unit: "columns",
    limit: MOST_COLUMNS,
    instead,
  });
  const moments = series.columns.map(({ values }) => meanAndSd(values));
  const isStandardised = settings.standardise && settings.preset !== "paper";
  // Raw columns share one divisor, which keeps their squares finite.
  const unit = isStandardised ? 1 : Math.max(...moments.map(([, sd]) => sd));
  const scales = moments.map(([, sd]) => (isStandardised ? sd : unit));
  let columns = series.columns.map(({ values }, j) => rescale(values, moments[j][0], scales[j]));

  const dimensions = chooseDimensions(width, settings, context);
  const axes = dimensions < width ? principalAxes(columns, dimensions) : undefined;
  if (axes) {
    const scores = multiplyTransposed(axes, fromColumns(columns));
    columns = Array.from({ length: dimensions }, (_, k) => rowOf(scores, k));
  }
  const usual = ruleOfThumb(columns, Math.min(series.rows, settings.sampleSize));
  const bandwidth = settings.bandwidth === undefined ? usual : settings.bandwidth / unit;
  if (!(bandwidth / usual > 1e-6 && bandwidth / usual < 1e6)) {
    const expected = `within a factor of a million of ${(usual * unit).toPrecision(2)}`;
    throw invalidOption("bandwidth", settings.bandwidth, expected);
  }
  const loadings = axes && transpose(axes);
  return {
    points: fromColumns(columns.map((values) => rescale(values, 0, bandwidth))),
    bandwidth: bandwidth * unit,
    restore: (point) =>
      moments.map(([centre], j) => {
        const coordinate = loadings ? dot(rowOf(loadings, j), point) : point[j];
        return centre + scales[j] * (bandwidth * coordinate);
      }),
  };
}
