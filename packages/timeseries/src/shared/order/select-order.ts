import { invalidInput, invalidOption, option, originalRow, segmentBounds } from "@breakline/core";
import type { OptionsInput, SeriesInput, Warning } from "@breakline/core";
import { dropConstantColumns, prepareSeries, resolveOptions } from "@breakline/core/internal";
import { seriesOptions } from "@breakline/core/internal";
import { countBelow } from "@breakline/core-stats/internal";
import { scaleColumns } from "../lagged.js";
import { chooseOrder, type OrderChoice } from "./choose-order.js";

const orderOptions = {
  ...seriesOptions,
  maxOrder: option.integer({
    description: "The highest order to try. By default 10, doubled once if that is reached.",
    min: 1,
  }),
  criterion: option.choice({
    description: "MIC, or its variants that hold back the last 30% of the rows.",
    choices: ["mic", "mic-sp", "mic-mt"],
    default: "mic",
  }),
  rows: option.choice({
    description: "Fit all orders on the same rows, or each on all that it can use.",
    choices: ["common", "own"],
    default: "common",
  }),
  floor: option.boolean({ description: "Keep the price of a lag above the noise.", default: true }),
  standardise: option.boolean({ description: "Give every column unit variance.", default: true }),
  changePoints: option.numbers({
    description: "Known changes: each segment is fitted alone.",
    min: 1,
  }),
};

export interface OrderSelection extends OrderChoice {
  /** Each segment's own order, where `changePoints` were given. */
  readonly segmentOrders?: readonly number[];
  readonly warnings: readonly Warning[];
}

export function orderWarnings({ order, maxOrder, fallback }: OrderChoice): Warning[] {
  if (fallback) {
    const message =
      "There are too few rows for so many columns to choose the lag order, so it is 1.";
    return [{ code: "order-fallback", message }];
  }
  const message = `The lag order is ${order}, the highest that was tried. The series may have a longer memory, shifts in level or a unit root.`;
  return order === maxOrder && order > 1 ? [{ code: "order-limit", message }] : [];
}

/**
 * How many lags a vector autoregression of the data needs.
 *
 * @example
 * selectOrder(simulateVar([[[[0.2]], [[0.6]]]], { rows: 500 }).series).order; // => 2
 */
export function selectOrder(
  data: SeriesInput,
  given?: OptionsInput<typeof orderOptions>,
): OrderSelection {
  const options = resolveOptions("selectOrder", orderOptions, given);
  const { series: prepared, original } = prepareSeries(data, options, {});
  const series = dropConstantColumns(prepared);
  if (series.columns.length === 0)
    throw invalidInput("The data is constant, so it has no lag order.");
  const known = options.changePoints;
  if (
    known?.some((row, k) => !Number.isInteger(row) || row <= known[k - 1] || row >= original.rows)
  ) {
    throw invalidOption("changePoints", known, `rising whole numbers below ${original.rows}`);
  }
  const kept = new Int32Array(series.rows).map((_, row) => originalRow(series, row));
  const changePoints = known?.map((row) => countBelow(kept, row));

  const scaled = scaleColumns(series.columns);
  const widest = Math.max(...scaled.scales);
  const columns = options.standardise
    ? scaled.values
    : scaled.values.map((values, j) => values.map((value) => value * (scaled.scales[j] / widest)));
  const choice = chooseOrder(columns, { ...options, changePoints });
  const alone = ([start, end]: [number, number]): number => {
    const stretch = columns.map((values) => values.subarray(start, end));
    return chooseOrder(stretch, { ...options, changePoints: [] }).order;
  };
  return {
    ...choice,
    segmentOrders: changePoints && segmentBounds(changePoints, series.rows).map(alone),
    warnings: [...(series.warnings ?? []), ...orderWarnings(choice)],
  };
}
