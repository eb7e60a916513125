// What the costs ar and var share: least squares on lags, with one noise for the whole series.
import { option, type PreparedCost, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { toRows, type Matrix } from "@breakline/core-linalg";
import { invertCholesky, rowOf, zeros } from "@breakline/core-linalg/internal";
import { leastSquares, momentsOf, type RegressionData } from "@breakline/solvers";
import { partition } from "@breakline/solvers/internal";
import { interceptsOf, lagColumns, scaleColumns, tooFewRowsWarning } from "../shared/lagged.js";
import { transitionOf, unitRootWarnings, type Lagged, type Transition } from "../shared/lagged.js";
import { diagonalOf } from "../shared/noise.js";
import { gridOf } from "../shared/grid.js";
import { spectralRadius } from "../shared/spectral-radius.js";
import { chooseOrder, type OrderChoice } from "../shared/order/choose-order.js";
import { orderWarnings } from "../shared/order/select-order.js";

const MOST_PREDICTORS = 200;
const PILOT_POSITIONS = 100;

export const autoregressionOptions = {
  order: option.integer({
    description: "How many earlier rows predict a row. auto chooses by MIC.",
    min: 1,
    or: ["auto"],
    default: "auto",
  }),
  intercept: option.boolean({
    description: "Give each segment a level of its own.",
    default: true,
  }),
};

export interface Autoregression extends Lagged {
  /** The lags, and then any intercept. */
  readonly design: RegressionData;
}

export interface AutoregressionFit {
  readonly transition: Transition;
  readonly intercept: number[];
  /** Laid out as `transition`. */
  readonly standardErrors: Transition;
  readonly noise: number[];
  readonly spectralRadius: number;
}

export function fitAutoregression(
  model: Autoregression,
  start: number,
  end: number,
): AutoregressionFit {
  const { order, design, scales } = model;
  const moments = momentsOf(design, Math.max(0, start - order), Math.max(0, end - order));
  const { coefficients, residualSquares, kept, factor } = leastSquares(moments);
  const sds = residualSquares.map((squares) =>
    Math.sqrt(squares / Math.max(1, moments.rows - kept.length)),
  );
  const spreads = diagonalOf(invertCholesky(factor));
  const errors: Matrix = zeros(coefficients.rows, coefficients.columns);
  sds.forEach((sd, i) =>
    kept.forEach((j, at) => (rowOf(errors, i)[j] = sd * Math.sqrt(spreads[at]))),
  );
  return {
    transition: transitionOf(model, coefficients),
    intercept: interceptsOf(model, coefficients),
    standardErrors: transitionOf(model, errors),
    noise: scales.map((scale, i) => scale * sds[i]),
    spectralRadius: spectralRadius(coefficients, order),
  };
}

/** A column without noise is uncorrelated with the others. */
export function correlationsOf(covariance: Matrix): number[][] {
  const sds = diagonalOf(covariance).map(Math.sqrt);
  return toRows(covariance).map((row, i) =>
    row.map((cell, j) => {
      if (i === j) return 1;
      return sds[i] * sds[j] > 0 ? Math.max(-1, Math.min(1, cell / (sds[i] * sds[j]))) : 0;
    }),
  );
}

type Built = Omit<PreparedCost, "minSize" | "splittingNeverRaises">;

/** `groups` are the sets of columns that predict one another, and `build` makes the cost of them. */
export function prepareAutoregression(
  series: Series,
  { order: given, intercept }: { readonly order: number | "auto"; readonly intercept: boolean },
  groups: readonly Series["columns"][],
  build: (models: readonly Autoregression[]) => Built,
): PreparedCost {
  const { rows } = series;
  const scaled = groups.map((columns) => scaleColumns(columns, { centre: intercept }));

  function atOrder(order: number): PreparedCost {
    const predictors = order * groups[0].length + Number(intercept);
    const sizes = { minSize: predictors + 1, defaultMinSize: Math.max(10, order + predictors + 2) };
    const traits = { ...sizes, splittingNeverRaises: true, neverNegative: true };
    if (rows < order + 2 * sizes.minSize) {
      const warnings = [tooFewRowsWarning(order, 2 * sizes.defaultMinSize, rows)];
      return { ...traits, parameterCount: predictors, warnings, evaluate: () => 0 };
    }
    requireWithin(predictors, {
      subject: "An autoregressive cost",
      unit: "predictors (columns times `order`)",
      limit: MOST_PREDICTORS,
      instead: "The method var-tbss takes many more.",
    });
    const ones = intercept ? [new Float64Array(rows - order).fill(1)] : [];
    const models = scaled.map((columns) => {
      const lagged = lagColumns(columns, order);
      return {
        ...lagged,
        design: { covariates: [...lagged.covariates, ...ones], responses: lagged.responses },
      };
    });
    const built = build(models);
    const warnings = [...(built.warnings ?? []), ...unitRootWarnings(series.columns)];
    return { ...traits, ...built, estimates: { order, ...built.estimates }, warnings };
  }
  if (given !== "auto") return atOrder(given);

  function choose(changePoints: readonly number[]): OrderChoice {
    const maxOrder =
      groups[0].length > 1 ? Math.min(10, Math.ceil(100 / groups[0].length)) : undefined;
    const choices = scaled.map(({ values }) => chooseOrder(values, { changePoints, maxOrder }));
    return choices.reduce((most, choice) => (choice.order > most.order ? choice : most));
  }
  // Changes look like memory, so the order is chosen again between roughly placed ones.
  const rough = choose([]);
  const pilot = atOrder(Math.max(1, rough.order));
  const minSize = pilot.defaultMinSize ?? pilot.minSize;
  const changePoints = partition({
    positions: gridOf(rows, Math.ceil(rows / PILOT_POSITIONS)),
    cost: (start, end) => pilot.evaluate(start, end),
    penalty: (pilot.parameterCount + 1) * Math.log(rows) * (pilot.penaltyScale ?? 1),
    minSize,
  });
  const pooled = changePoints.length > 0 ? choose(changePoints) : rough;
  const choice = pooled.fallback ? rough : pooled;
  const prepared = choice.order === rough.order ? pilot : atOrder(Math.max(1, choice.order));
  return { ...prepared, warnings: [...(prepared.warnings ?? []), ...orderWarnings(choice)] };
}
