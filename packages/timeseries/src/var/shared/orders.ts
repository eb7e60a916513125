// The detection at the lag order that suits the data.
import { invalidOption, type Context, type OptionSchema, type Series } from "@breakline/core";
import { createContext } from "@breakline/core/internal";
import { rowOf } from "@breakline/core-linalg/internal";
import { sum } from "@breakline/core-stats/internal";
import { residualSquares, supportOf } from "@breakline/solvers/internal";
import { scaleColumns, type Scaled } from "../../shared/lagged.js";
import { chooseOrder } from "../../shared/order/choose-order.js";
import { MOST_GROWN_ORDER, unlessTooLarge } from "../../shared/order/deeper-lags.js";
import { orderWarnings } from "../../shared/order/select-order.js";
import type { VarOptions } from "./options.js";
import { detectAt, MOST_PREDICTORS } from "./run.js";
import type { AllOptions, Outcome, VarDefinition } from "./run.js";
import { checkSpectrum } from "./spectrum.js";

const COMPARED_ORDERS = [1, 2, 3, 4];
/** Without standardising, fourth powers of the values must stay finite. */
const WIDEST_UNIT = 1e50;

function scaleFor(series: Series, { standardise, preset }: VarOptions): Scaled {
  const scaled = scaleColumns(series.columns);
  if (standardise && preset !== "paper") return scaled;
  if (scaled.scales.some((scale) => Math.max(scale, 1 / scale) > WIDEST_UNIT)) {
    const [name, value, expected] = standardise
      ? ["preset", preset, "default"]
      : ["standardise", false, "true"];
    throw invalidOption(name, value, `${expected} for values this large or small`);
  }
  return scaleColumns(series.columns, { scale: false });
}

/** Compares detections at different orders, on the rows that all of them explain. */
function informationCriterion({ segments, fitted }: Outcome, deepest: number): number {
  const { data, table } = segments.problem;
  const price = Math.log(data.rows + data.order - deepest);
  // A lag that no fit uses would otherwise be free, and win ties by chance.
  return (
    price * data.order +
    sum(
      fitted.map(({ start, end, transition, parts }) => {
        const moments = table.between(
          Math.min(end - 1, Math.max(start, deepest - data.order)),
          end,
        );
        const variances = data.responses.map(
          (_, i) => residualSquares(moments, i, rowOf(transition, i)) / moments.rows,
        );
        const dense = (parts?.rank ?? 0) * (transition.rows + transition.columns);
        const size = 1 + dense + supportOf((parts?.sparse ?? transition).data).length;
        const logDeterminant = sum(
          variances.map((variance) => Math.log(Math.max(1e-10, variance))),
        );
        return moments.rows * logDeterminant + size * (price + Math.log(data.covariates.length));
      }),
    )
  );
}

/**
 * More lags raise the price of a change, so changes that vanish with them may still be real. The lower
 * order then stands, with its warning.
 */
function onlyLoses({ changePoints, segments }: Outcome, known: readonly number[]): boolean {
  const isKnown = (row: number): boolean =>
    known.some((other) => Math.abs(other - row) < segments.problem.minSize);
  return changePoints.length < known.length && changePoints.every(isKnown);
}

/** Raises the order from 1 for as long as the residuals depend on a deeper lag, and the fit gains by it. */
function growOrder(
  at: (order: number, context: Context, known: readonly number[]) => ReturnType<typeof detectAt>,
  context: Context,
): ReturnType<typeof detectAt> {
  // Each order has a context of its own, so that only the winner's warnings are given.
  function attempt(
    order: number,
    known: readonly number[],
  ): { outcome: ReturnType<typeof detectAt>; warnings: Context["warnings"] } {
    const step = context.within(order === 1 ? 0 : 1 - 0.6 / order, 1 - 0.6 / (order + 1));
    const own = createContext({ seed: context.seed, onProgress: step.progress });
    return { outcome: at(order, own, known), warnings: own.warnings };
  }
  let { outcome, warnings } = attempt(1, []);
  while ("fitted" in outcome && outcome.deeper && outcome.deeper.lag <= MOST_GROWN_ORDER) {
    const { lag } = outcome.deeper;
    const { data, noise } = outcome.segments.problem;
    const known = outcome.changePoints.map((row) => row + data.order - lag);
    const next = unlessTooLarge(() => attempt(lag, known));
    if (!next || !("fitted" in next.outcome)) break;
    // Under correlated noise, one useless predictor gains in many columns at once.
    const margin = noise.dependence ** 2 * Math.log(data.rows);
    if (informationCriterion(next.outcome, lag) + margin >= informationCriterion(outcome, lag))
      outcome = { ...outcome, deeper: undefined };
    else if (onlyLoses(next.outcome, known)) break;
    else ({ outcome, warnings } = next);
  }
  for (const { code, message } of warnings) context.warn(code, message);
  return outcome;
}

/** Detects at the order that is given, or at the one that suits the data. */
export function detect<Schema extends OptionSchema>(
  definition: VarDefinition<Schema>,
  series: Series,
  options: AllOptions<Schema>,
  context: Context,
): ReturnType<typeof detectAt> {
  const scaled = scaleFor(series, options);
  if (options.spectrum !== undefined) checkSpectrum(scaled, options.spectrum);
  const at = (order: number, from: number, to: number): ReturnType<typeof detectAt> =>
    detectAt(definition, [series, scaled, order], options, context.within(from, to));
  if (typeof options.order === "number") return at(options.order, 0, 1);
  if (options.order === undefined) {
    if (!definition.growsOrder || options.preset === "paper") return at(1, 0, 1);
    return growOrder(
      (order, own, known) => detectAt(definition, [series, scaled, order], options, own, known),
      context,
    );
  }

  const rough = options.order === "auto" ? chooseOrder(scaled.values) : undefined;
  if (!rough || rough.fallback) {
    const count = COMPARED_ORDERS.length;
    const orders = COMPARED_ORDERS.filter(
      (order) =>
        order === 1 ||
        order * scaled.names.length <= (definition.mostPredictors ?? MOST_PREDICTORS),
    );
    const all = orders.map((order) => at(order, (order - 1) / count, order / count));
    const criteria = all.map((each) =>
      "fitted" in each ? informationCriterion(each, count) : Infinity,
    );
    return all[criteria.indexOf(Math.min(...criteria))];
  }
  // Changes look like memory, so the order is chosen again between them.
  const firstOrder = Math.max(1, rough.order);
  const first = at(firstOrder, 0, 0.5);
  const changePoints = "fitted" in first ? first.changePoints.map((row) => row + firstOrder) : [];
  const pooled = changePoints.length > 0 ? chooseOrder(scaled.values, { changePoints }) : rough;
  const choice = pooled.fallback ? rough : pooled;
  for (const { code, message } of orderWarnings(choice)) context.warn(code, message);
  return Math.max(1, choice.order) === firstOrder ? first : at(Math.max(1, choice.order), 0.5, 1);
}
