import {
  CONTRACT_VERSION,
  defineDetector,
  invalidOption,
  originalRow,
  warnOfMaxChanges,
} from "@breakline/core";
import { segmentBounds } from "@breakline/core";
import type { Change, Context, Details, Detector, Findings, OptionSchema } from "@breakline/core";
import type { ResolvedOptions, SegmentParameters, Series } from "@breakline/core";
import { changeBetween, innovationsOf, parametersOf, residualColumnsOf } from "../var/describe.js";
import { fitPanels } from "../var/panels.js";
import { shuffledGain } from "./calibrate.js";
import { thresholdOptions, type ThresholdOptions } from "./options.js";
import { gainOf, searchPanels } from "./panels.js";
import { prepare, sortedBy, type Prepared } from "./prepare.js";
import { refitRegimes, regimeIntercepts } from "./refit.js";
import { search, type Attempt, type Searched, type ThresholdMethod } from "./search.js";
import { gapAt, labelOf, regimePanel, regimeRuns, regimesOf } from "./switching.js";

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
    ...(intercept ? { intercept: regimeIntercepts(sorted, fit) } : {}),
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
  const innovations = innovationsOf(segments.problem.data, fitted).map((errors) => {
    const inTime = new Float64Array(errors.length);
    variable.order.forEach((row, place) => (inTime[row] = errors[place]));
    return inTime;
  });
  const common = {
    residuals: residualColumnsOf(series, data, innovations),
    objective: best.total - price,
    chosen: {
      ...lasso,
      ...proposal.chosen,
      order: data.order,
      minSize,
      shuffles,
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

/** Makes a detector of a way to propose thresholds along sorted rows. */
export function defineThresholdDetector<Schema extends OptionSchema>(
  method: ThresholdMethod<Schema>,
): Detector<typeof thresholdOptions & Schema, ThresholdDetails> {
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
      const prepared = prepare(method.id, series, options, context);
      if (!prepared) return { changes: [] };
      const searched = search(method, prepared, options, context);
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
