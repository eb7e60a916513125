// The mean square information criterion of Hellstern, "Methods for time series network analysis".
import { segmentBounds } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { cholesky, logDeterminant, zeros } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { rescale, sum } from "@breakline/core-stats/internal";
import { leastSquares, type Moments } from "@breakline/solvers";
import { residualScatter } from "@breakline/solvers/internal";
import { diagonalOf } from "../noise.js";
import { lagMoments } from "./lag-moments.js";

export interface OrderSettings {
  readonly maxOrder?: number;
  readonly criterion?: "mic" | "mic-sp" | "mic-mt";
  readonly rows?: "common" | "own";
  readonly floor?: boolean;
  readonly changePoints?: readonly number[];
}

export interface OrderChoice {
  readonly order: number;
  readonly maxOrder: number;
  /** The mean squared one-step error at each order from 0; on held-back rows for mic-mt. */
  readonly losses: readonly number[];
  /** The price of a lag. */
  readonly penalty: number;
  /** What the classical criteria choose; absent where the residuals are collinear. */
  readonly others?: { readonly aic: number; readonly bic: number; readonly hq: number };
  /** Set where the rows are too few for least squares, so that order 1 is a guess. */
  readonly fallback: boolean;
}

const USUAL_MAX_ORDER = 10;
const MOST_PREDICTORS = 600;
const TRAINING_SHARE = 0.7;
/** A loss below this share of the variance is rounding error: the series is deterministic. */
const EXHAUSTED = 1e-9;

type Stretch = readonly Float64Array[];

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const argMin = (values: readonly number[]): number => values.indexOf(Math.min(...values));
const traceOf = (matrix: Matrix): number => sum(diagonalOf(matrix));

function fitOrder(moments: Moments, order: number): Matrix {
  return leastSquares(moments, upTo(order * moments.cross.rows)).coefficients;
}

/** The residual covariance of an order, over all the parts. */
function pooledResiduals(parts: readonly Moments[], order: number, trained = parts): Matrix {
  const rows = sum(parts.map((moments) => moments.rows));
  const pooled = zeros(parts[0].cross.rows, parts[0].cross.rows);
  parts.forEach((moments, k) => {
    const scatter =
      order === 0 ? moments.squares : residualScatter(moments, fitOrder(trained[k], order));
    scatter.data.forEach((cell, at) => (pooled.data[at] += cell / rows));
  });
  return pooled;
}

/** The errors on the last rows of each stretch, of the orders up to `deepest` fitted on the first. */
function testErrors(stretches: readonly Stretch[], deepest: number): number[] {
  const cut = ([{ length }]: Stretch): number => Math.floor(TRAINING_SHARE * length);
  const training = stretches.map((each) => lagMoments(each, deepest, deepest, cut(each)));
  const test = stretches.map((each) => lagMoments(each, deepest, cut(each), each[0].length));
  return upTo(deepest + 1).map((order) => traceOf(pooledResiduals(test, order, training)));
}

function classicalOrders(
  covariances: readonly Matrix[],
  rows: number,
  coefficientsALag: number,
): OrderChoice["others"] {
  const factors = covariances.flatMap((covariance) => cholesky(covariance, undefined, 1e-10) ?? []);
  if (factors.length < covariances.length) return undefined;
  const choose = (price: number): number =>
    argMin(
      factors.map(
        (factor, order) => logDeterminant(factor) + (price * coefficientsALag * order) / rows,
      ),
    );
  return { aic: choose(2), bic: choose(Math.log(rows)), hq: choose(2 * Math.log(Math.log(rows))) };
}

function chooseUpTo(
  stretches: readonly Stretch[],
  maxOrder: number,
  settings: OrderSettings,
): OrderChoice {
  const { criterion = "mic", floor = true } = settings;
  const deepest = 2 * maxOrder;
  const width = stretches[0].length;
  const coefficientsALag = width ** 2 * stretches.length;
  const momentsAt = (order: number): Moments[] =>
    stretches.map((each) => lagMoments(each, order, order, each[0].length));
  const common = settings.rows === "own" ? undefined : momentsAt(deepest);
  const residualsAt = (order: number): Matrix => pooledResiduals(common ?? momentsAt(order), order);
  const rows = sum(stretches.map(([{ length }]) => length - (common ? deepest : 0)));

  const covariances = upTo(maxOrder + 1).map(residualsAt);
  let losses = covariances.map(traceOf);
  let penalty = 0;
  if (criterion === "mic") {
    const overfitting = Math.abs(losses[maxOrder] - traceOf(residualsAt(deepest))) / maxOrder;
    // Below the floor, the price would be within the noise of what a useless lag gains.
    const least = floor ? 1 + (3 * Math.SQRT2) / width : 0;
    penalty = overfitting * Math.max(least, Math.sqrt(rows / (coefficientsALag * Math.log(rows))));
  } else {
    const errors = testErrors(stretches, deepest);
    if (criterion === "mic-mt") losses = errors.slice(0, maxOrder + 1);
    else
      penalty = mean(
        upTo(maxOrder).map((k) => Math.abs(errors[maxOrder + k] - errors[maxOrder + k + 1])),
      );
  }
  const exhausted = losses.findIndex((loss) => loss <= EXHAUSTED * losses[0]);
  const order =
    exhausted >= 0 ? exhausted : argMin(losses.map((loss, lags) => loss + penalty * lags));
  return {
    order,
    maxOrder,
    losses,
    penalty,
    others: classicalOrders(covariances, rows, coefficientsALag),
    fallback: false,
  };
}

/** The lag order of columns of about unit size. Lags never reach across the `changePoints`. */
export function chooseOrder(columns: Stretch, settings: OrderSettings = {}): OrderChoice {
  const width = columns.length;
  const stretches = segmentBounds(settings.changePoints ?? [], columns[0].length).map(
    ([start, end]) =>
      columns.map((values) =>
        rescale(values.subarray(start, end), mean(values.subarray(start, end)), 1),
      ),
  );
  // Twice the order must be fitted with at least two rows for each coefficient.
  const affordable = ([{ length }]: Stretch): number =>
    Math.floor(Math.min(length / (4 * width + 2), MOST_PREDICTORS / (2 * width)));
  const room = stretches.reduce((most, each) => Math.max(most, affordable(each)), 0);
  if (room < 1) return { order: 1, maxOrder: 0, losses: [], penalty: 0, fallback: true };

  const attempt = (maxOrder: number): OrderChoice =>
    chooseUpTo(
      stretches.filter((each) => affordable(each) >= maxOrder),
      maxOrder,
      settings,
    );
  const first = attempt(Math.min(room, settings.maxOrder ?? USUAL_MAX_ORDER));
  const mayGrow =
    settings.maxOrder === undefined && first.order === first.maxOrder && first.order < room;
  return mayGrow ? attempt(Math.min(room, 2 * first.maxOrder)) : first;
}
