import { defineCost, option, type PreparedCost, type Series } from "@breakline/core";
import { rescale } from "@breakline/core-stats/internal";
import { scaleModel } from "./scale-model.js";
import { checkValues, totalCost } from "./total-cost.js";

function leastPositive(values: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > 0 && values[i] < least) least = values[i];
  return least;
}

function scaleCost(
  series: Series,
  id: string,
  shapeOf: (values: Float64Array) => number,
): PreparedCost {
  checkValues(series, id, "no negative values", (value) => value >= 0);
  const shapes = series.columns.map(({ values }) => shapeOf(values));
  const models = series.columns.map(({ values }, j) => {
    // A zero is a value rounded down, so no segment's mean is taken to be far below the least seen.
    const least = leastPositive(values);
    const floor = least < Infinity ? least / 2 : 1;
    const model = scaleModel(rescale(values, 0, floor), 2 * shapes[j], Math.log(floor) + 1);
    return { ...model, unit: floor };
  });
  return { ...totalCost("mean", models), defaultMinSize: 2, estimates: { shape: shapes } };
}

/** Beyond this the spread is under 0.01% of the level, and rounding would swamp the gains. */
const MOST_SHAPE = 1e8;

/** For neighbours x and y of one scale, ((x − y) / (x + y))² has mean 1 / (2·shape + 1). */
function shapeFromNeighbours(values: Float64Array): number {
  let pairs = 0;
  let contrast = 0;
  for (let i = 1; i < values.length; i++) {
    const total = values[i] + values[i - 1];
    if (total === 0) continue;
    pairs++;
    contrast += ((values[i] - values[i - 1]) / total) ** 2;
  }
  const shape = (pairs / contrast - 1) / 2;
  return shape > 0 ? Math.min(MOST_SHAPE, shape) : 1;
}

/**
 * Exponential likelihood.
 *
 * @example
 * optimal([1, 2, 1, 2, 90, 80, 90, 70], { cost: exponential() }).changePoints; // => [ 4 ]
 */
export const exponential = defineCost({
  id: "exponential",
  summary: "A change in the mean of waiting times",
  options: {},
  prepare: (series) => scaleCost(series, "exponential", () => 1),
});

/**
 * Gamma likelihood with one shape throughout, without the terms that no segmentation affects.
 *
 * @example
 * optimal([1, 2, 1, 2, 90, 80, 90, 70], { cost: gamma() }).changePoints; // => [ 4 ]
 */
export const gamma = defineCost({
  id: "gamma",
  summary: "A change in the scale of positive, skewed values",
  options: {
    shape: option.number({
      description: "The shape parameter. By default it is estimated from neighbouring rows.",
      above: 0,
    }),
  },
  prepare: (series, { shape }) =>
    scaleCost(series, "gamma", (values) => shape ?? shapeFromNeighbours(values)),
});
