import type { Column, Warning } from "@breakline/core";
import { listNames } from "@breakline/core/internal";
import type { Matrix } from "@breakline/core-linalg";
import { dot, rowOf } from "@breakline/core-linalg/internal";
import { rescale, standardise } from "@breakline/core-stats/internal";
import type { RegressionData } from "@breakline/solvers";

/** Columns as they are analysed, and the way back to the user's units. */
export interface Scaled {
  readonly names: readonly string[];
  readonly values: readonly Float64Array[];
  readonly centres: readonly number[];
  readonly scales: readonly number[];
}

/**
 * Each column regressed on the earlier rows of all. Its row 0 is row `order` of the series, and
 * covariate `(lag − 1) × columns + k` is column k at that lag.
 */
export interface Lagged extends Scaled, RegressionData {
  readonly order: number;
  readonly rows: number;
}

export function scaleColumns(
  columns: readonly Column[],
  { centre = true, scale = true } = {},
): Scaled {
  const parts = columns.map(({ values }) => {
    const standard = standardise(values);
    if (centre && scale) return standard;
    const origin = centre ? standard.centre : 0;
    const unit = scale ? Math.hypot(standard.scale, standard.centre - origin) : 1;
    return { values: rescale(values, origin, unit), centre: origin, scale: unit };
  });
  return {
    names: columns.map(({ name }) => name),
    values: parts.map((part) => part.values),
    centres: parts.map((part) => part.centre),
    scales: parts.map((part) => part.scale),
  };
}

export function lagColumns(scaled: Scaled, order: number): Lagged {
  const rows = Math.max(0, scaled.values[0].length - order);
  const atLag = (lag: number): Float64Array[] =>
    scaled.values.map((values) => values.subarray(order - lag, order - lag + rows));
  const covariates = Array.from({ length: order }, (_, k) => atLag(k + 1)).flat();
  return { ...scaled, order, rows, covariates, responses: atLag(0) };
}

/** By lag, then affected column, then acting column. */
export type Transition = number[][][];

/** Coefficients on the scaled columns, as a matrix for each lag in the user's units. */
export function transitionOf({ order, scales }: Lagged, coefficients: Matrix): Transition {
  return Array.from({ length: order }, (_, lag) =>
    scales.map((affected, i) =>
      scales.map((acting, k) => {
        const value = coefficients.data[i * coefficients.columns + lag * scales.length + k];
        return value && value * (affected / acting);
      }),
    ),
  );
}

/** The intercepts in the user's units. A coefficient after the lags is the scaled intercept. */
export function interceptsOf({ order, centres, scales }: Lagged, coefficients: Matrix): number[] {
  const width = scales.length;
  const origins = Array.from(
    { length: order * width },
    (_, j) => centres[j % width] / scales[j % width],
  );
  return centres.map((centre, i) => {
    const row = rowOf(coefficients, i);
    return centre + scales[i] * ((row[origins.length] ?? 0) - dot(origins, row));
  });
}

/** Where the Dickey-Fuller coefficient test, at 1%, cannot rule out a unit root. */
const DICKEY_FULLER = 20.7;
/** Among many short columns, up to this share can look that persistent by chance, but rarely beyond 0.95. */
const BY_CHANCE = { share: 0.1, persistence: 0.95 };

function persistenceOf(column: Column): number {
  const { values } = standardise(column.values);
  const [earlier, later] = [values.subarray(0, -1), values.subarray(1)];
  return dot(earlier, later) / dot(earlier, earlier);
}

export function unitRootWarnings(columns: readonly Column[]): Warning[] {
  const suspects = columns
    .map((column) => ({ column, persistence: persistenceOf(column) }))
    .filter(
      ({ column, persistence }) =>
        persistence > Math.min(0.999, Math.max(0.9, 1 - DICKEY_FULLER / column.values.length)),
    );
  const areMany = suspects.length > BY_CHANCE.share * columns.length;
  const wandering = suspects
    .filter(({ persistence }) => areMany || persistence > BY_CHANCE.persistence)
    .map(({ column }) => column);
  if (wandering.length === 0) return [];
  const message = `${listNames(wandering)} may have a unit root, a trend or large shifts in level, which can look like changes in dynamics. Consider setting \`transform\` to diff.`;
  return [{ code: "unit-root", message }];
}

export function tooFewRowsWarning(order: number, needed: number, rows: number): Warning {
  const message = `There are too few rows for the lag: with \`order\` ${order}, two segments need ${needed} rows, and there are ${rows}.`;
  return { code: "too-short", message };
}
