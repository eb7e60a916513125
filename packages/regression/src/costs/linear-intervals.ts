// Bai, "Estimation of a change point in multiple regression models".
import { invalidOption, option, originalRow, segmentBounds } from "@breakline/core";
import type { OptionsInput, SeriesInput } from "@breakline/core";
import { prepareSeries, resolveOptions, seriesOptions } from "@breakline/core/internal";
import { dot, multiplyVector } from "@breakline/core-linalg/internal";
import { normalCdf } from "@breakline/core-stats";
import { countBelow, logNormalTail, sum } from "@breakline/core-stats/internal";
import { leastSquares, momentsOf, type RegressionData } from "@breakline/solvers";
import { addMoments } from "@breakline/solvers/internal";
import { denseDesign, scaleColumn } from "../design/design.js";
import { interceptOption } from "../design/options.js";
import { LEAST_NOISE, singleResponse } from "../design/response.js";

/**
 * The limiting chance that the estimate errs to one side by more than x, in units of that side's
 * noise variance over its squared change of fit. r is its noise variance over the other side's.
 */
function errorTail(x: number, r: number): number {
  const root = Math.sqrt(x);
  const weight = (1 + 2 * r) / (r * (1 + r));
  const density = Math.sqrt(x / (2 * Math.PI)) * Math.exp(-x / 8);
  const crossing = weight * Math.exp((r * (1 + r) * x) / 2 + logNormalTail((0.5 + r) * root));
  return (x / 2 - 2 + weight * (1 + 2 * r)) * normalCdf(-root / 2) - density - crossing;
}

/** Beyond this ratio of variances the tail has reached its limit, and its terms would cancel. */
const MOST_RATIO = 1e4;

function errorQuantile(tail: number, ratio: number): number {
  const bounded = Math.min(MOST_RATIO, Math.max(1 / MOST_RATIO, ratio));
  let [low, high] = [0, 400];
  while (high - low > 1e-8) {
    const middle = (low + high) / 2;
    if (errorTail(middle, bounded) > tail) low = middle;
    else high = middle;
  }
  return low;
}

/** An interval for each change point, in the rows of `data`, which has one response, scaled to its size or its noise. */
export function baiIntervals(
  data: RegressionData,
  changePoints: readonly number[],
  { level, pooled }: { readonly level: number; readonly pooled: boolean },
): [number, number][] {
  const rows = data.responses[0].length;
  const moments = segmentBounds(changePoints, rows).map(([start, end]) =>
    momentsOf(data, start, end),
  );
  const fits = moments.map((each) => leastSquares(each));
  const whole = moments.reduce((first, second) => addMoments(first, second));
  const pooledVariance = sum(fits.map(({ residualSquares }) => residualSquares[0])) / rows;
  const variances = fits.map(({ residualSquares }, k) =>
    Math.max(LEAST_NOISE ** 2, pooled ? pooledVariance : residualSquares[0] / moments[k].rows),
  );
  return changePoints.map((index, k) => {
    const jump = fits[k + 1].coefficients.data.map(
      (value, j) => value - fits[k].coefficients.data[j],
    );
    function reach(side: number, other: number): number {
      const { gram, rows: count } = pooled ? whole : moments[side];
      const squaredChange = dot(jump, multiplyVector(gram, jump)) / count;
      const quantile = errorQuantile((1 - level) / 2, variances[side] / variances[other]);
      return squaredChange > 0 ? Math.ceil((quantile * variances[side]) / squaredChange) : rows;
    }
    // An estimate that errs late leaves the truth earlier, and the other way round.
    return [Math.max(1, index - reach(k + 1, k)), Math.min(rows - 1, index + reach(k, k + 1))];
  });
}

const intervalOptions = {
  ...seriesOptions,
  intercept: interceptOption,
  level: option.number({ description: "The confidence level.", default: 0.95, above: 0, below: 1 }),
  pooled: option.boolean({
    description:
      "Estimate the noise and the covariates' moments over all rows, not for each segment.",
    default: false,
  }),
};

/**
 * Confidence intervals, both ends included, for the change points of a linear regression.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * linearIntervals({ x, y }, [60], { response: "y" }); // => [ [ 59, 61 ] ]
 */
export function linearIntervals(
  data: SeriesInput,
  changePoints: readonly number[],
  given?: OptionsInput<typeof intervalOptions>,
): [low: number, high: number][] {
  const options = resolveOptions("linearIntervals", intervalOptions, given);
  const { series } = prepareSeries(data, options);
  const response = singleResponse("linearIntervals", series);
  const userRows = Array.from(response.values, (_, row) => originalRow(series, row));
  const indices = Array.isArray(changePoints)
    ? changePoints.map((index: number) => countBelow(userRows, index))
    : [0];
  const isValid = indices.every(
    (index, i) =>
      index > (indices[i - 1] ?? 0) && index < series.rows && Number.isInteger(changePoints[i]),
  );
  if (!isValid)
    throw invalidOption("changePoints", changePoints, "rising row indices with data between them");
  if (indices.length === 0) return [];
  const design = denseDesign("linearIntervals", series, options.intercept);
  const responses = [scaleColumn(response, design.hasIntercept).values];
  const intervals = baiIntervals({ covariates: design.covariates, responses }, indices, options);
  return intervals.map(([low, high]) => [userRows[low - 1] + 1, userRows[high]]);
}
