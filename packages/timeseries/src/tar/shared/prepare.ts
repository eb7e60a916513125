import { invalidOption, type Column, type Context, type Series } from "@breakline/core";
import { dropConstantColumns, requireWithin } from "@breakline/core/internal";
import { selectRows } from "@breakline/solvers/internal";
import { lagColumns, scaleColumns, tooFewRowsWarning, type Lagged } from "../../shared/lagged.js";
import { unitRootWarnings } from "../../shared/lagged.js";
import { chooseOrder } from "../../shared/order/choose-order.js";
import type { ThresholdOptions } from "./options.js";
import { columnNamed, switchOf, warnIfSimultaneous, type Switch } from "./switching.js";

/** The pairs of a row and its lags, in time order, and the ways to sort them. */
export interface Prepared {
  readonly data: Lagged;
  /** The first row of the series that is explained. */
  readonly offset: number;
  readonly switches: readonly Switch[];
  readonly minSize: number;
  readonly shuffles: number;
}

const ROWS_A_COLUMN = 20;
const MOST_PREDICTORS = 200;
const MOST_SWITCHES = 50;
/** Each switching variable brings thousands of fits, however few the rows. */
const MOST_SWITCHED_CELLS = 1e6;
/** Rows times squared variables, over all passes. */
const MOST_WORK = 5e10;
const SHUFFLES_A_SWITCH = 20;

function orderOf(values: readonly Float64Array[], { order }: ThresholdOptions): number {
  if (order !== "auto") return order;
  const hasRoom = values[0].length >= ROWS_A_COLUMN * values.length;
  return hasRoom ? Math.max(1, chooseOrder(values).order) : 1;
}

/** The columns of the autoregression that vary. */
export function modelledColumns(
  series: Series,
  leftOut: readonly Column[],
  context: Context,
): readonly Column[] {
  const columns = series.columns.filter((column) => !leftOut.includes(column));
  const varying = dropConstantColumns({ rows: series.rows, columns });
  for (const { code, message } of varying.warnings ?? []) context.warn(code, message);
  return varying.columns;
}

function checkSize(id: string, data: Lagged, switches: number, shuffles: number): void {
  requireWithin(data.covariates.length, {
    subject: id,
    unit: "predictors (columns times `order`)",
    limit: MOST_PREDICTORS,
    instead: "Choose fewer `columns` or a lower `order`. For changes in time, var-tbss takes more.",
  });
  const cells = Math.max(1000, (data.covariates.length + data.responses.length) ** 2);
  requireWithin(switches, {
    subject: id,
    unit: "switching variables",
    limit: Math.min(MOST_SWITCHES, Math.floor(MOST_SWITCHED_CELLS / cells)),
    instead: "Name fewer in `switchOn`, or set `delay`.",
  });
  requireWithin(data.rows, {
    subject: id,
    unit: `rows of ${data.responses.length} columns at order ${data.order}, with ${shuffles} shuffles`,
    limit: Math.floor(MOST_WORK / (cells * (shuffles + 5 * switches))),
    instead: "The method var-tbss takes longer series.",
  });
}

/** Undefined, with a warning, where there is nothing to split. */
export function prepare(
  id: string,
  series: Series,
  options: ThresholdOptions,
  context: Context,
  leastOrder = 1,
): Prepared | undefined {
  const { switchOn = [], selfExciting, delay } = options;
  const named = [...new Set(switchOn)].map((name) => columnNamed(series, name));
  if (!selfExciting && named.length === series.columns.length)
    throw invalidOption(
      "switchOn",
      switchOn,
      "fewer than all the columns, unless `selfExciting` is on",
    );
  if (delay !== undefined && !selfExciting && named.length === 0)
    throw invalidOption("delay", delay, "left out when the regimes follow time");
  const modelled = modelledColumns(series, selfExciting ? [] : named, context);
  if (modelled.length === 0) return undefined;

  const scaled = scaleColumns(modelled);
  const order = Math.max(leastOrder, orderOf(scaled.values, options));
  const offset = Math.max(order, delay ?? 0);
  const rows = series.rows - offset;
  const { minSize = Math.max(10, Math.ceil(rows / 20)) } = options;
  if (rows < 2 * minSize) {
    const { code, message } = tooFewRowsWarning(order, offset + 2 * minSize, series.rows);
    context.warn(code, message);
    return undefined;
  }
  const values = scaled.values.map((column) => column.subarray(offset - order));
  const data = lagColumns({ ...scaled, values }, order);
  const isDelayOpen = selfExciting && delay === undefined;
  const delays = isDelayOpen ? Array.from({ length: order }, (_, k) => k + 1) : [delay ?? 0];
  const sources = named.length > 0 ? named : selfExciting ? modelled : [undefined];
  const count = sources.length * delays.length;
  const { permutations: shuffles = SHUFFLES_A_SWITCH * count - 1 } = options;
  checkSize(id, data, count, shuffles);

  const switches = sources.flatMap((column) =>
    delays.map((each) => switchOf(series.rows, offset, column, each)),
  );
  for (const each of switches) warnIfSimultaneous(each, modelled, context);
  for (const { code, message } of unitRootWarnings(modelled)) context.warn(code, message);
  return { data, offset, switches, minSize, shuffles };
}

/** Lags are taken first, so the pairs keep their meaning in any order. */
export function sortedBy<Data extends Pick<Lagged, "covariates" | "responses">>(
  data: Data,
  { order }: Switch,
): Data {
  return { ...data, ...selectRows(data, order) };
}
