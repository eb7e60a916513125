import { defineCost, option, type Column } from "@breakline/core";
import { prefixSums, sum } from "@breakline/core-stats/internal";
import { scaleColumns, unitRootWarnings } from "../shared/lagged.js";
import { openRecursion, type RecursiveModel } from "./recursive/model.js";
import { prepareRecursive, refitOption } from "./recursive/prepare.js";

const LEAST_VARIANCE = 1e-10;
const MOST_PERSISTENCE = 0.999;
/** Pairs of Σα and Σβ. The likelihood often has one peak with a long memory and one with a short. */
const GUESSES = [
  [0.08, 0.88],
  [0.25, 0.2],
];

function garchModel(
  column: Column,
  order: number,
  varianceOrder: number,
  centre: boolean,
): RecursiveModel {
  const { values, scales } = scaleColumns([column], { centre });
  const squares = values[0].map((value) => value * value);
  const totals = prefixSums(squares);
  const shape = { garch: true, constant: true, inputLags: order, stateLags: varianceOrder };
  const recursion = openRecursion(squares, shape);
  const count = recursion.parameterCount;
  const meanSquare = (start: number, end: number): number =>
    Math.max(LEAST_VARIANCE, (totals[end] - totals[start]) / (end - start));
  const perRow = Math.log(2 * Math.PI) + 2 * Math.log(scales[0]);
  return {
    ...recursion,
    skipped: 0,
    degrees: count,
    lowest: [LEAST_VARIANCE, ...new Array<number>(count - 1).fill(0)],
    initial: meanSquare,
    guesses: (start, end) =>
      GUESSES.map(([alpha, beta]) => {
        const guess = new Float64Array(count)
          .fill(alpha / order, 1)
          .fill(beta / varianceOrder, 1 + order);
        guess[0] = Math.max(LEAST_VARIANCE, meanSquare(start, end) * (1 - sum(guess)));
        return guess;
      }),
    admit(parameters) {
      const persistence = sum(parameters) - parameters[0];
      const factor = Math.min(1, MOST_PERSISTENCE / persistence);
      for (let k = 1; k < count; k++) parameters[k] *= factor;
      return Number.isFinite(persistence);
    },
    deviance: (loss, rows) => loss + rows * perRow,
    dispersion: () => 1,
    describe: (parameters, _loss, _rows, errors) => ({
      omega: parameters[0] * scales[0] ** 2,
      alpha: Array.from(parameters.subarray(1, 1 + order)),
      beta: Array.from(parameters.subarray(1 + order)),
      persistence: sum(parameters.subarray(1)),
      standardErrors: errors?.slice(1) ?? null,
    }),
  };
}

/**
 * -2 log-likelihood of a Gaussian GARCH model, started at the segment's mean square.
 *
 * @example
 * const { series } = simulate("spread", { rows: 200, at: [120], size: 8 });
 * optimal(series, { cost: garch() }).changePoints; // => [ 120 ]
 */
export const garch = /* @__PURE__ */ defineCost({
  id: "garch",
  summary: "Changes in volatility that comes in clusters, as in financial returns",
  options: {
    order: option.integer({
      description:
        "How many earlier squared values drive the variance. auto chooses from 1 to 3 by BIC.",
      min: 1,
      max: 12,
      or: ["auto"],
      default: 1,
    }),
    varianceOrder: option.integer({
      description: "How many earlier variances drive it; 0 gives ARCH.",
      min: 0,
      max: 12,
      default: 1,
    }),
    intercept: option.boolean({
      description: "Subtract the mean of the whole series.",
      default: true,
    }),
    refit: refitOption,
  },
  prepare: (series, { order, varianceOrder, intercept, refit }) =>
    prepareRecursive(series, {
      id: "garch",
      orders: order === "auto" ? [1, 2, 3] : [order],
      refit,
      warnings: unitRootWarnings(series.columns),
      usualSize: (degrees) => Math.max(50, 10 * degrees),
      build: (column, lags) => garchModel(column, lags, varianceOrder, intercept),
    }),
});
