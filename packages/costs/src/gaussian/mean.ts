import { defineCost, invalidInput, option } from "@breakline/core";
import type { Column, PreparedCost, Series } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { riceNoise } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import { columnNoise, efficientNoiseOption } from "../noise/column-noise.js";
import { typicalLevel, typicalStep } from "../noise/column-noise.js";
import { riceCovariance, whiten } from "../noise/whiten.js";
import type { ScaledColumn } from "../sums/evaluator.js";
import { squaredError } from "../sums/squared-error.js";
import { evenedWalk, weightedLevelCost } from "./weighted.js";

function levelCost(series: Series, columns: readonly ScaledColumn[]): PreparedCost {
  let finest = 0;
  for (const { values, scale } of columns) finest += (typicalStep(values) / scale) ** 2;
  const weights = series.weights?.values;
  return {
    ...(weights ? weightedLevelCost(series, columns, weights) : squaredError(columns, finest)),
    minSize: 1,
    parameterCount: columns.length,
    splittingNeverRaises: true,
    neverNegative: true,
  };
}

function inUnitsOf({ columns }: Series, scales: readonly number[]): ScaledColumn[] {
  return columns.map(({ values }, j) => ({
    values,
    centre: typicalLevel(values),
    scale: scales[j] || 1,
  }));
}

function decorrelated(columns: readonly ScaledColumn[], weights?: Column): ScaledColumn[] {
  const scaled = columns.map(({ values, centre, scale }) => rescale(values, centre, scale));
  const covariance = riceCovariance(scaled.map((values) => evenedWalk(values, weights)));
  return whiten(scaled, covariance).map((values) => ({ values, centre: 0, scale: 1 }));
}

/**
 * Squared error after dividing each column by its noise.
 *
 * @example
 * optimal([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30], { cost: mean() }).changePoints; // => [ 6 ]
 */
export const mean = defineCost({
  id: "mean",
  summary: "A change in level, under noise of constant spread",
  options: {
    noise: efficientNoiseOption,
    correlated: option.boolean({
      description:
        "Allow for noise that is correlated across columns. Its whole covariance is then estimated as by rice.",
      default: false,
    }),
  },
  weighting: ["weights"],
  prepare(series, { noise, correlated }) {
    const noises = series.columns.map(({ values }) =>
      columnNoise(evenedWalk(values, series.weights), correlated ? "rice" : noise),
    );
    const columns = inUnitsOf(series, noises);
    return {
      ...levelCost(series, correlated ? decorrelated(columns, series.weights) : columns),
      estimates: { noise: noises },
    };
  },
});

const [LEAST_SPREAD, MOST_SPREAD] = [1e-140, 1e140];

function checkSquarable({ name, values }: Column, noise: number): void {
  if (noise === 0 || (noise > LEAST_SPREAD && noise < MOST_SPREAD)) return;
  const spread = meanAndSd(values)[1].toPrecision(2);
  const message = `The cost l2 squares raw values, and those of column "${name}" (sd ${spread}) are beyond the range where that works. Use the cost mean, or rescale them.`;
  throw invalidInput(message, { column: name });
}

/**
 * Squared error in the data's own units.
 *
 * @example
 * optimal([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30], { cost: l2() }).changePoints; // => [ 6 ]
 */
export const l2 = defineCost({
  id: "l2",
  summary: "A change in level, by raw squared error",
  options: {},
  weighting: ["weights"],
  prepare(series) {
    const noises = series.columns.map(({ values }) =>
      riceNoise(evenedWalk(values, series.weights)),
    );
    series.columns.forEach((column, j) => checkSquarable(column, noises[j]));
    return {
      ...levelCost(series, inUnitsOf(series, [])),
      // The noisiest column sets the size of the gains that chance alone gives.
      penaltyScale: noises.reduce((a, b) => Math.max(a, b), 0) ** 2 || 1,
      estimates: { noise: noises },
    };
  },
});
