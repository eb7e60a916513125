import { option } from "@breakline/core";
import type { Column, JsonObject, PreparedCost, Series, Warning } from "@breakline/core";
import { requireWithin, summariseSegment } from "@breakline/core/internal";
import { sum } from "@breakline/core-stats/internal";
import { tooFewRowsWarning } from "../../shared/lagged.js";
import { anchoredCost } from "./anchored-cost.js";
import { bestVariant } from "./compete.js";
import type { RecursiveModel } from "./model.js";
import { Scorer } from "./scoring.js";

const MOST_VALUES = 20_000;
const MOST_VALUES_REFITTED = 2000;
const FULL_TOLERANCE = 1e-6;

export const refitOption = /* @__PURE__ */ option.boolean({
  description:
    "Fit every segment in full, instead of correcting the fit of a similar one. Much slower.",
  default: false,
  advanced: true,
});

export interface RecursiveCost {
  readonly id: string;
  /** The orders to choose from by BIC; one where it is given. */
  readonly orders: readonly number[];
  readonly refit: boolean;
  /** A lower limit on the values than the usual one, and the words for what has it. */
  readonly limit?: { readonly values: number; readonly subject: string };
  readonly warnings?: readonly Warning[];
  /** The usual fewest rows of a segment, given the free parameters of one column. */
  readonly usualSize: (degrees: number) => number;
  /** `deepest` is the highest order under comparison, so that all orders can share their rows. */
  readonly build: (column: Column, order: number, deepest: number) => RecursiveModel;
  /** What to report of the model that `build` gives. */
  readonly estimates?: JsonObject;
  /** Models whose segments share `shared` more of each column's parameters. One may take its place. */
  readonly rivals?: readonly {
    readonly estimates: JsonObject;
    readonly shared: number;
    readonly build: (column: Column, order: number) => RecursiveModel;
  }[];
}

function fullCost(model: RecursiveModel): (start: number, end: number) => number {
  const scorer = new Scorer(model);
  return (start, end) => model.deviance(scorer.fit(start, end, FULL_TOLERANCE).loss, end - start);
}

function bestOrder({ rows, columns }: Series, { orders, build }: RecursiveCost): number {
  const deepest = Math.max(...orders);
  if (orders.length === 1 || rows < 10 * deepest) return Math.max(orders[0], Math.min(1, deepest));
  const criteria = orders.map((order) => {
    const models = columns.map((column) => build(column, order, deepest));
    return sum(
      models.map((model) => fullCost(model)(model.skipped, rows) + model.degrees * Math.log(rows)),
    );
  });
  return orders[criteria.indexOf(Math.min(...criteria))];
}

/** The sum of the columns' costs, each with a model of its own. */
export function prepareRecursive(series: Series, cost: RecursiveCost): PreparedCost {
  const { rows, columns } = series;
  const limit = cost.limit?.values ?? (cost.refit ? MOST_VALUES_REFITTED : MOST_VALUES);
  const subject = cost.limit?.subject ?? `The cost ${cost.id}${cost.refit ? " with `refit`" : ""}`;
  const instead = "The costs ar and variance take series of any length.";
  requireWithin(rows * columns.length, {
    subject,
    unit: "values (rows times columns)",
    limit,
    instead,
  });

  const order = bestOrder(series, cost);
  const usual = { build: cost.build, shared: 0, estimates: cost.estimates };
  const variants = [usual, ...(cost.rivals ?? [])].map((variant) => ({
    ...variant,
    models: columns.map((column) => variant.build(column, order, order)),
  }));
  const [fullest] = variants[0].models;
  const pilotSize = fullest.skipped + cost.usualSize(fullest.degrees);
  const { models, estimates } = variants[bestVariant(series, variants, pilotSize)];
  const { skipped, degrees } = models[0];
  const minSize = skipped + 2 * degrees + 2;
  const defaultMinSize = Math.max(minSize, cost.usualSize(degrees));
  const parts = models.map((model) =>
    cost.refit || !model.record ? fullCost(model) : anchoredCost(model, model.record, rows),
  );
  const isShort = rows < 2 * defaultMinSize;
  return {
    minSize,
    defaultMinSize,
    parameterCount: degrees * columns.length,
    // Each segment restarts the recursion, which a longer one does not.
    splittingNeverRaises: false,
    slack: 2 * degrees * columns.length,
    rowLimit: { subject, unit: "rows", limit, instead },
    estimates: { order, ...estimates },
    warnings: [
      ...(cost.warnings ?? []),
      ...(isShort ? [tooFewRowsWarning(order, 2 * defaultMinSize, rows)] : []),
    ],
    evaluate(start, end) {
      const first = Math.max(start, skipped);
      return end <= first ? 0 : parts.reduce((total, part) => total + part(first, end), 0);
    },
    fit(start, end) {
      const first = Math.max(start, skipped);
      const fits: JsonObject[] = models.map((model) => {
        const scorer = new Scorer(model);
        const fit = scorer.fit(first, end, FULL_TOLERANCE);
        const errors = scorer.standardErrors(fit, first, end);
        return model.describe(fit.parameters, fit.loss, end - first, errors);
      });
      const byColumn = Object.keys(fits[0]).map(
        (name) => [name, fits.map((fit) => fit[name] ?? null)] as const,
      );
      return { ...summariseSegment(series, start, end), ...Object.fromEntries(byColumn) };
    },
  };
}
