import { CONTRACT_VERSION, defineDetector, originalRow } from "@breakline/core";
import type { Context, Details, Detector, Findings, JsonObject } from "@breakline/core";
import type { OptionSchema, Series } from "@breakline/core";
import { warnOfMaxChanges } from "@breakline/core/internal";
import { tooFewRowsWarning, unitRootWarnings } from "../../shared/lagged.js";
import { slowestModeResidual } from "../../shared/spectral-radius.js";
import { deeperLagWarnings } from "../../shared/order/deeper-lags.js";
import { changeBetween, parametersOf, residualColumnsOf } from "./describe.js";
import type { FittedSegment } from "./describe.js";
import { varOptions } from "./options.js";
import { detect } from "./orders.js";
import { segmentPanels } from "./panels.js";
import type { AllOptions, Outcome, VarDefinition } from "./run.js";
import type { AutoregressionFit } from "../../shared/fit.js";

const UNSTABLE_RADIUS = 0.99;
/** Twice the share of its squares that a mode with that root leaves unexplained. */
const WANDERING_RESIDUAL = 2 * (1 - UNSTABLE_RADIUS ** 2);

export interface VarDetails extends Details {
  /** The rows that the first stage proposed. */
  readonly candidates: readonly number[];
  /** Each column's innovation sd, by which costs are scaled. */
  readonly noise: readonly number[];
  /** What the method's stages chose for themselves. */
  readonly tuning?: JsonObject;
}

/** In a short, wide segment the errors of many coefficients add up to a large root, so the rows must bear it out. */
function isUnstable({ radius, moments, transition }: FittedSegment, order: number): boolean {
  return (
    radius > UNSTABLE_RADIUS && slowestModeResidual(moments, transition, order) < WANDERING_RESIDUAL
  );
}

function report(series: Series, outcome: Outcome, context: Context): Findings<VarDetails> {
  const { segments, fitted, changePoints } = outcome;
  const { problem } = segments;
  const { data, penalty, minSize, noise, options } = problem;
  for (const { code, message } of unitRootWarnings(series.columns)) context.warn(code, message);
  if (fitted.some((segment) => isUnstable(segment, data.order))) {
    context.warn(
      "unit-root",
      `A segment's fit has a spectral radius above ${UNSTABLE_RADIUS}: a unit root or explosive growth. Consider setting \`transform\` to diff.`,
    );
  }
  for (const { code, message } of deeperLagWarnings(outcome.deeper, data.order))
    context.warn(code, message);
  if (outcome.capped) warnOfMaxChanges(options.maxChanges, context);
  return {
    changes: fitted.slice(1).map((after, k) => changeBetween(segments, fitted[k], after)),
    parameters: fitted.map((segment) => parametersOf(series, problem, segment)),
    residuals: residualColumnsOf(series, data, outcome.innovations),
    objective: segments.objective(changePoints),
    chosen: {
      order: data.order,
      penalty: options.penalty === "clustered" ? "clustered" : penalty,
      minSize,
      ...outcome.chosen,
    },
    details: {
      explanation: `A vector autoregression of order ${data.order} in each segment, with a penalty of ${Number(penalty.toPrecision(4))} for each change.`,
      exact: Boolean(outcome.exact) && !outcome.capped,
      converged: fitted.every(({ converged }) => converged),
      candidates: outcome.candidates.map((row) => originalRow(series, row + data.order)),
      noise: data.scales.map((scale, i) => scale * Math.sqrt(noise.variances[i])),
      tuning: outcome.tuning,
      panels: [...(outcome.panels ?? []), ...segmentPanels(series, segments, fitted)],
    },
  };
}

/** Makes a detector of a way to locate changes: it gains lags, scaling, the penalty and the fitted result. */
export function defineVarDetector<Schema extends OptionSchema>(
  definition: VarDefinition<Schema>,
): Detector<typeof varOptions & Schema, VarDetails, AutoregressionFit> {
  return defineDetector({
    contractVersion: CONTRACT_VERSION,
    id: definition.id,
    summary: definition.summary,
    citation: definition.citation,
    input: {},
    options: { ...varOptions, ...definition.options },
    run(series, options, context) {
      const outcome = detect(definition, series, options as AllOptions<Schema>, context);
      if ("fitted" in outcome) return report(series, outcome, context);
      const { code, message } = tooFewRowsWarning(outcome.order, outcome.neededRows, series.rows);
      context.warn(code, message);
      return { changes: [] };
    },
  });
}
