import { CONTRACT_VERSION, defineDetector, invalidOption, originalRow } from "@breakline/core";
import { segmentBounds } from "@breakline/core";
import type { Change, Context, Details, Detector, Findings, OptionSchema } from "@breakline/core";
import type { ResolvedOptions, SegmentParameters, Series } from "@breakline/core";
import { createContext, warnOfMaxChanges } from "@breakline/core/internal";
import {
  deeperLagWarnings,
  findDeeperLag,
  MOST_GROWN_ORDER,
} from "../../shared/order/deeper-lags.js";
import { unlessTooLarge, type DeeperLag } from "../../shared/order/deeper-lags.js";
import {
  changeBetween,
  innovationsOf,
  parametersOf,
  residualColumnsOf,
} from "../../var/shared/describe.js";
import { ownIntercepts } from "../../var/shared/levels.js";
import { fitPanels } from "../../var/shared/panels.js";
import { shuffledGain } from "./calibrate.js";
import { thresholdOptions, type ThresholdOptions } from "./options.js";
import { gainOf, searchPanels } from "./panels.js";
import { prepare, sortedBy, type Prepared } from "./prepare.js";
import { refitRegimes } from "./refit.js";
import { search, type Attempt, type Searched, type ThresholdMethod } from "./search.js";
import { gapAt, inTimeOrder, labelOf, regimePanel, regimeRuns, regimesOf } from "./switching.js";
import type { AutoregressionFit } from "../../shared/fit.js";

export interface Threshold extends Pick<Change, "score" | "columns" | "sizes"> {
  /** Rows at or below it belong to the lower regime. */
  readonly value: number;
  /** The next value that the variable takes: any threshold short of it fits as well. */
  readonly next: number;
}

export interface ThresholdDetails extends Details {
  /** The columns that the transition matrices refer to. */
  readonly modelled?: readonly string[];
  /** Of "no threshold", allowing for the search over places and variables. */
  readonly pValue?: number;
  /** What the fused lasso proposed: rows under time, and otherwise values of the variable. */
  readonly candidates?: readonly number[];
  /** The rest is absent where the regimes follow time, and so are the segments. */
  readonly variable?: { readonly column: string; readonly delay: number };
  readonly thresholds?: readonly Threshold[];
  readonly regimes?: readonly SegmentParameters[];
}

function explain({ variable, best, pValue }: Attempt, order: number, price: number): string {
  const model = `A sparse vector autoregression of order ${order}`;
  const tail =
    pValue === undefined ? "" : ` One regime has a p-value of ${Number(pValue.toPrecision(2))}.`;
  if (variable.column === undefined)
    return `${model} in each segment, with a penalty of ${Number(price.toPrecision(4))} for each change.${tail}`;
  const values = best.changePoints.map((place) => Number(gapAt(variable, place)[0].toPrecision(4)));
  if (values.length === 0) return `${model}, with no threshold.${tail}`;
  return `${model} that switches on ${labelOf(variable)} at ${values.join(" and ")}. The changes are the rows at which the regime changes.${tail}`;
}

function report(
  series: Series,
  { data, offset, minSize, shuffles }: Prepared,
  searched: Searched,
  options: ThresholdOptions & { readonly refit: "bic" | "cv" | "hbic" },
  context: Context,
): Findings<ThresholdDetails> {
  const { winner, lasso, price } = searched;
  const { variable, best, proposal, pValue } = winner;
  const { column, delay } = variable;
  const { intercept } = lasso;
  const sorted = sortedBy(data, variable);
  const settings = { ...options, intercept };
  const { segments, fitted } = refitRegimes(sorted, best.changePoints, settings, context);
  const regimes = fitted.map((fit) => ({
    ...parametersOf(series, segments.problem, fit),
    ...(intercept ? { intercept: ownIntercepts(sorted, fit) } : {}),
  }));
  const changes = fitted.slice(1).map((after, k) => ({
    ...changeBetween(segments, fitted[k], after),
    score: gainOf(winner, fitted[k].start, after.start, after.end),
  }));
  const placeOf = (place: number): number =>
    column === undefined ? place && originalRow(series, place + offset) : gapAt(variable, place)[0];
  const frameNames = fitted.map(({ start }, k) =>
    column === undefined ? `from row ${placeOf(start)}` : `regime ${k}`,
  );
  const panels = [...searchPanels(searched), ...fitPanels(data, frameNames, fitted)];
  const innovations = inTimeOrder(innovationsOf(sorted, fitted), variable);
  const common = {
    residuals: residualColumnsOf(series, data, innovations),
    objective: best.total - price,
    chosen: {
      ...lasso,
      ...proposal.chosen,
      order: data.order,
      minSize,
      permutations: shuffles,
      refit: options.refit,
      penalty: options.penalty ?? (options.preset ? "clustered" : price),
    },
    details: {
      explanation: explain(winner, data.order, price),
      exact: proposal.exact ?? false,
      modelled: data.names,
      pValue,
      candidates: proposal.candidates?.map(placeOf),
      panels,
    },
  };
  if (column === undefined) return { ...common, changes, parameters: regimes };

  const thresholds = changes.map(({ score, columns, sizes }, k) => {
    const [value, next] = gapAt(variable, best.changePoints[k]);
    return { value, next, score, columns, sizes };
  });
  const labels = regimesOf(
    variable,
    thresholds.map(({ value }) => value),
    offset,
  );
  const details = {
    ...common.details,
    variable: { column, delay },
    thresholds,
    // A regime is no stretch of time, so the summary of one does not apply.
    regimes: regimes.map((regime, k) => ({
      ...regime,
      mean: undefined,
      sd: undefined,
      rows: fitted[k].moments.rows,
    })),
    panels: [regimePanel(labels), ...panels],
  };
  return { ...common, ...regimeRuns(labels), details };
}

interface Outcome {
  readonly prepared: Prepared;
  readonly searched: Searched;
  readonly deeper?: DeeperLag;
}

function searchAndCheck<Schema extends OptionSchema>(
  method: ThresholdMethod<Schema>,
  prepared: Prepared,
  options: ThresholdOptions & ResolvedOptions<Schema>,
  context: Context,
): Outcome {
  const { data, switches } = prepared;
  const searched = search(method, prepared, options, context);
  const { winner, lasso } = searched;
  const settings = { ...options, intercept: lasso.intercept, refit: "bic" } as const;
  const sorted = sortedBy(data, winner.variable);
  const { fitted } = refitRegimes(sorted, winner.best.changePoints, settings, context.within(1, 1));
  const residuals = inTimeOrder(innovationsOf(sorted, fitted), winner.variable);
  // With no threshold found, any of the variables may be the one that a deeper lag switches on.
  const suspects = winner.best.changePoints.length > 0 ? [winner.variable] : switches;
  const deeper = suspects
    .map(({ order }) => findDeeperLag(data.values, residuals, data.order, order))
    .find((each) => each !== undefined);
  return { prepared, searched, deeper };
}

/** Effects that differ in sign between regimes cancel in MIC, so an open order also follows the residuals. */
function searchOrders<Schema extends OptionSchema>(
  method: ThresholdMethod<Schema>,
  series: Series,
  options: ThresholdOptions & ResolvedOptions<Schema>,
  context: Context,
): Outcome | undefined {
  const first = prepare(method.id, series, options, context);
  if (!first) return undefined;
  const grows = options.order === "auto" && options.preset !== "paper";
  let outcome = searchAndCheck(method, first, options, context.within(0, grows ? 0.7 : 0.95));
  while (grows && outcome.deeper && outcome.deeper.lag <= MOST_GROWN_ORDER) {
    const { lag } = outcome.deeper;
    // The first preparation has given the warnings.
    const next = unlessTooLarge(() => prepare(method.id, series, options, createContext(), lag));
    if (!next) break;
    outcome = searchAndCheck(method, next, options, context.within(1 - 0.6 / lag, 0.95));
  }
  return outcome;
}

/** Makes a detector of a way to propose thresholds along sorted rows. */
export function defineThresholdDetector<Schema extends OptionSchema>(
  method: ThresholdMethod<Schema>,
): Detector<typeof thresholdOptions & Schema, ThresholdDetails, AutoregressionFit> {
  return defineDetector({
    contractVersion: CONTRACT_VERSION,
    id: method.id,
    summary: method.summary,
    citation:
      'Zhang, "Statistical Methods for Clustering and High Dimensional Time Series Analysis"',
    input: { constantColumns: true },
    options: { ...thresholdOptions, ...method.options },
    tasks: [shuffledGain],
    run(series, given, context) {
      const options = given as ThresholdOptions & ResolvedOptions<Schema>;
      const { changes, maxChanges } = options;
      if (changes !== undefined && maxChanges !== undefined)
        throw invalidOption("maxChanges", maxChanges, "left out when `changes` fixes the count");
      const outcome = searchOrders(method, series, options, context);
      if (!outcome) return { changes: [] };
      const { prepared, searched, deeper } = outcome;
      for (const { code, message } of deeperLagWarnings(deeper, prepared.data.order))
        context.warn(code, message);
      if (searched.winner.best.changePoints.length === maxChanges)
        warnOfMaxChanges(maxChanges, context);
      const { rows, responses } = prepared.data;
      const isShort = segmentBounds(searched.winner.best.changePoints, rows).some(
        ([start, end]) => end - start <= 2 * responses.length,
      );
      const { refit = isShort ? "cv" : options.preset ? method.paper.refit : "bic" } = options;
      return report(series, prepared, searched, { ...options, refit }, context.within(0.95, 1));
    },
  });
}
