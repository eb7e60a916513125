import { invalidOption, requireWithin } from "@breakline/core";
import type {
  Context,
  JsonObject,
  OptionSchema,
  Panel,
  ResolvedOptions,
  Series,
} from "@breakline/core";
import { rowOf } from "@breakline/core-linalg";
import { sum } from "@breakline/core-stats";
import { residualSquares, supportOf } from "@breakline/solvers";
import { lagColumns, scaleColumns, type Scaled } from "../model/lagged.js";
import { chooseOrder } from "../order/choose-order.js";
import { orderWarnings } from "../order/select-order.js";
import { fitSegments, type FittedSegment } from "./describe.js";
import type { VarOptions } from "./options.js";
import { createVarProblem, usualMinSize, type SegmentModel, type VarProblem } from "./problem.js";
import { eliminate } from "./screen.js";
import { Segments } from "./segments.js";
import { simulatedPenalty } from "./simulated-penalty.js";
import { checkSpectrum } from "./spectrum.js";

const MOST_PREDICTORS = 1000;
const COMPARED_ORDERS = [1, 2, 3, 4];
/** Without standardising, fourth powers of the values must stay finite. */
const WIDEST_UNIT = 1e50;

/** What a method finds, in rows of the lagged data. */
export interface Located {
  readonly changePoints: readonly number[];
  readonly candidates: readonly number[];
  /** Where the result is to be fitted by another model than the method began with. */
  readonly segments?: Segments;
  /** The method's default for the option `margin`. */
  readonly margin?: number;
  readonly exact?: boolean;
  readonly chosen?: JsonObject;
  readonly tuning?: JsonObject;
  readonly panels?: readonly Panel[];
}

export interface VarDefinition<Schema extends OptionSchema> {
  readonly id: string;
  readonly summary: string;
  readonly citation: string;
  /** Its own options, beside the shared ones. */
  readonly options: Schema;
  /** The most rows times coefficients that it takes. */
  readonly mostWork: number;
  /** The most columns times lags that it takes; 1,000 where absent. */
  readonly mostPredictors?: number;
  /** Its published price of a change, where that is not the shared one. */
  paperPenalty?(problem: VarProblem): number | "clustered";
  /** A floor for the default `minSize`. */
  readonly leastSize?: number;
  model(problem: VarProblem, options: NoInfer<ResolvedOptions<Schema>>): SegmentModel;
  /** The data has room for one change. */
  locate(segments: Segments, options: NoInfer<ResolvedOptions<Schema>>, series: Series): Located;
}

export interface Outcome extends Located {
  readonly segments: Segments;
  readonly fitted: readonly FittedSegment[];
  readonly capped: boolean;
}

export type AllOptions<Schema extends OptionSchema> = VarOptions & ResolvedOptions<Schema>;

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

/** The whole detection at one order, or the rows that it would need. */
function detectAt<Schema extends OptionSchema>(
  definition: VarDefinition<Schema>,
  [series, scaled, order]: readonly [Series, Scaled, number],
  options: AllOptions<Schema>,
  context: Context,
): Outcome | { readonly neededRows: number; readonly order: number } {
  const rows = series.rows - order;
  const minSize = options.minSize ?? Math.max(definition.leastSize ?? 0, usualMinSize(rows, order));
  if (rows < 2 * minSize) return { neededRows: order + 2 * minSize, order };
  const predictors = order * scaled.names.length;
  const subject = definition.id;
  const fewer = "Choose fewer `columns`, or a lower `order`.";
  requireWithin(predictors, {
    subject,
    unit: "predictors (columns times `order`)",
    limit: definition.mostPredictors ?? MOST_PREDICTORS,
    instead: fewer,
  });
  requireWithin(rows, {
    subject,
    unit: `rows of ${scaled.names.length} columns at order ${order}`,
    limit: Math.floor(definition.mostWork / Math.max(100, predictors * scaled.names.length)),
    instead: subject === "var-tbss" ? fewer : "The method var-tbss takes longer series.",
  });

  const modelOf = (problem: VarProblem): SegmentModel => definition.model(problem, options);
  let problem = createVarProblem(lagColumns(scaled, order), minSize, options, context);
  if (options.penalty === "simulated") {
    const penalty = simulatedPenalty({ ...problem, context: context.within(0, 0.8) }, modelOf);
    problem = { ...problem, penalty, context: context.within(0.8, 1) };
  }
  if (options.preset === "paper" && options.penalty === undefined) {
    const penalty = definition.paperPenalty?.(problem) ?? problem.penalty;
    problem =
      penalty === "clustered"
        ? { ...problem, options: { ...options, penalty } }
        : { ...problem, penalty };
  }
  const first = new Segments(problem, modelOf(problem));
  const located = definition.locate(first, options, series);
  const { segments = first } = located;
  const { maxChanges = Infinity } = options;
  const changePoints = eliminate(segments, located.changePoints, (_, count) => count > maxChanges);
  const capped = changePoints.length < located.changePoints.length;
  return {
    ...located,
    segments,
    changePoints,
    capped,
    fitted: fitSegments(segments, changePoints, located.margin),
  };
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
