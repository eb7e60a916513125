import { invalidInput, originalRow, type Column, type Series } from "@breakline/core";
import { ranks, standardise } from "@breakline/core-stats/internal";
import type { RegressionData } from "@breakline/solvers";
import { scaleColumns, type Scaled } from "../shared/lagged.js";
import { chooseOrder } from "../shared/order/choose-order.js";
import type { Switch } from "../tar/shared/switching.js";
import type { DdlOptions } from "./options.js";

/** What the networks learn from, as plain data. Example i is row `lags` + i of the series. */
export interface Examples {
  /** The columns that the inputs are read from, standardised. */
  readonly sources: readonly Float64Array[];
  /** How many earlier rows are the inputs, oldest first; 0 where they are the row's own covariates. */
  readonly lags: number;
  readonly targets: readonly Float64Array[];
  /** Where each example lies in the unit interval. */
  readonly positions: Float64Array;
}

const USUAL_LAGS = 5;
const ROWS_AN_INPUT = 20;

export function lagsFor({ values }: Scaled, { order }: DdlOptions): number {
  if (order !== "auto") return order;
  const most = Math.floor(values[0].length / (ROWS_AN_INPUT * values.length));
  if (most <= USUAL_LAGS) return Math.max(1, most);
  return Math.min(most, Math.max(USUAL_LAGS, chooseOrder(values).order));
}

/** The same examples with only the lags that a linear model needs, and at least one. */
export function withLinearLags(examples: Examples): Examples {
  if (examples.lags <= 1) return examples;
  const lags = Math.min(examples.lags, Math.max(1, chooseOrder(examples.sources).order));
  const sources = examples.sources.map((values) => values.subarray(examples.lags - lags));
  return { ...examples, sources, lags };
}

export function inputCount({ sources, lags }: Pick<Examples, "sources" | "lags">): number {
  return sources.length * Math.max(1, lags);
}

/** No simple share of 0s and 1s standardises to this, so rounding cannot decide which value is first. */
const CLEARLY_OFF_CENTRE = 0.618;

/**
 * Standardises, with the sign that makes each column's first clear deviation positive. The networks
 * start from seeded weights, so a column's sign would otherwise act as another seed.
 */
export function orientColumns(columns: readonly Column[]): Scaled {
  const scaled = scaleColumns(columns);
  const signs = scaled.values.map((values) =>
    Math.sign(values.find((value) => Math.abs(value) > CLEARLY_OFF_CENTRE) ?? 1),
  );
  return {
    ...scaled,
    values: scaled.values.map((values, j) => values.map((value) => signs[j] * value)),
    scales: scaled.scales.map((scale, j) => signs[j] * scale),
  };
}

/** A binary response stays as it is. */
export function scaleTargets(
  series: Series,
  columns: readonly Column[],
  isLogistic: boolean,
): Scaled {
  if (!isLogistic) return orientColumns(columns);
  for (const { name, values } of columns) {
    const at = values.findIndex((value) => value !== 0 && value !== 1);
    if (at < 0) continue;
    const row = originalRow(series, at);
    const message = `With \`family\` logistic, ${JSON.stringify(name)} must be 0 or 1, but row ${row} holds ${values[at]}.`;
    throw invalidInput(message, { column: name, row });
  }
  return scaleColumns(columns, { centre: false, scale: false });
}

/** Time is (row + 1) / rows, as in the paper. */
export function positionsOf(
  { column, values, order }: Switch,
  rows: number,
  scale: "ranks" | "range",
): Float64Array {
  if (column === undefined) return values.map((row) => (row + 1) / rows);
  if (scale === "ranks") return ranks(values).map((rank) => rank / values.length);
  const standard = standardise(values).values;
  const [least, most] = [standard[order[0]], standard[order[order.length - 1]]];
  return standard.map((value) => (value - least) / (most - least || 1));
}

/** The same inputs by columns, after a column of ones. */
export function asRegression({
  sources,
  lags,
  targets,
  positions: { length },
}: Examples): RegressionData {
  const inputs = Array.from({ length: Math.max(1, lags) }, (_, first) =>
    sources.map((values) => values.subarray(first, first + length)),
  );
  return { covariates: [new Float64Array(length).fill(1), ...inputs.flat()], responses: targets };
}
