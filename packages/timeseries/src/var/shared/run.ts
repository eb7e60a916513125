import type { Context, JsonObject, OptionSchema, Panel, ResolvedOptions } from "@breakline/core";
import type { Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { lagColumns, type Scaled } from "../../shared/lagged.js";
import { findDeeperLag, type DeeperLag } from "../../shared/order/deeper-lags.js";
import { fitSegments, innovationsOf, type FittedSegment } from "./describe.js";
import { withIntercepts } from "./levels.js";
import type { VarOptions } from "./options.js";
import { createVarProblem, usualMinSize, type SegmentModel, type VarProblem } from "./problem.js";
import { eliminate, settle, thin } from "./screen.js";
import { Segments } from "./segments.js";
import { simulatedPenalty } from "./simulated-penalty.js";

export const MOST_PREDICTORS = 1000;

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
  /** Whether its search is quick enough to be run again at higher orders by default. */
  readonly growsOrder?: boolean;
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
  /** Each column's one-step errors. */
  readonly innovations: readonly Float64Array[];
  readonly deeper?: DeeperLag;
}

export type AllOptions<Schema extends OptionSchema> = VarOptions & ResolvedOptions<Schema>;

/** With more lags the first stage is noisier, and can lose changes that a lower order found. */
function withKnown(
  segments: Segments,
  found: readonly number[],
  known: readonly number[],
): readonly number[] {
  const { problem } = segments;
  if (known.length === 0 || problem.options.penalty === "clustered") return found;
  const candidates = [...found, ...known].map((row, k) => ({ row, strength: -k }));
  const joined = settle(segments, thin(candidates, problem));
  return segments.objective(joined) < segments.objective(found) ? joined : found;
}

/** The whole detection at one order, or the rows that it would need. `known` are further candidates. */
export function detectAt<Schema extends OptionSchema>(
  definition: VarDefinition<Schema>,
  [series, scaled, order]: readonly [Series, Scaled, number],
  options: AllOptions<Schema>,
  context: Context,
  known: readonly number[] = [],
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
  const { segments: plain = first } = located;
  const found = withKnown(plain, located.changePoints, known);
  const mayCentre = options.preset !== "paper" && found.length > 0;
  const centred = mayCentre ? withIntercepts(plain, found) : undefined;
  const segments = centred ?? plain;
  const kept = centred && options.penalty !== "clustered" ? settle(centred, found) : found;
  const { maxChanges = Infinity } = options;
  const changePoints = eliminate(segments, kept, (_, count) => count > maxChanges);
  const fitted = fitSegments(segments, changePoints, located.margin);
  const innovations = innovationsOf(problem.data, fitted);
  return {
    ...located,
    exact: located.exact && !centred,
    segments,
    changePoints,
    capped: changePoints.length < kept.length,
    fitted,
    innovations,
    deeper: findDeeperLag(scaled.values, innovations, order),
  };
}
