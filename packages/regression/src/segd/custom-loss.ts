import { BreaklineError, originalRow, type Series } from "@breakline/core";
import { fromColumns } from "@breakline/core-linalg";
import { cholesky, identity, invertCholesky, rowOf } from "@breakline/core-linalg/internal";
import { Newton, type SmoothLoss } from "@breakline/solvers/internal";
import { singleResponse } from "../design/response.js";
import type { SequentialModel } from "./model.js";

/** `row` holds the columns' values, and `response` is NaN where there is none. Nothing may be written to. */
type RowFunction<Result> = (
  parameters: Float64Array,
  row: Float64Array,
  response: number,
) => Result;

/** The negative log-likelihood of one row, and its derivatives in the parameters. */
export interface RowLoss {
  /** Where fits start. Its length is the number of parameters. */
  readonly initial: readonly number[];
  /** It may be Infinity or NaN outside the parameters' domain. */
  readonly value: RowFunction<number>;
  readonly gradient: RowFunction<ArrayLike<number>>;
  /** The Hessian or the information, as a list of rows. */
  readonly hessian: RowFunction<readonly ArrayLike<number>[]>;
}

export function isRowLoss(given: unknown): boolean {
  const { initial, value, gradient, hessian } = (given ?? {}) as Partial<RowLoss>;
  const hasStart = Array.isArray(initial) && initial.length > 0 && initial.every(Number.isFinite);
  return hasStart && [value, gradient, hessian].every((part) => typeof part === "function");
}

function checkAtOrigin(
  loss: RowLoss,
  series: Series,
  rows: readonly Float64Array[],
  response: Float64Array,
): void {
  const origin = Float64Array.from(loss.initial);
  const size = origin.length;
  const isVector = (values?: ArrayLike<number>): boolean =>
    values?.length === size && Array.from(values).every(Number.isFinite);
  rows.forEach((values, i) => {
    const hessian = loss.hessian(origin, values, response[i]);
    const faults = [
      [Number.isFinite(loss.value(origin, values, response[i])), "value must be a finite number"],
      [
        isVector(loss.gradient(origin, values, response[i])),
        `gradient must be ${size} finite numbers`,
      ],
      [
        hessian?.length === size && Array.from(hessian).every(isVector),
        `hessian must be ${size} lists of ${size} finite numbers`,
      ],
    ] as const;
    const fault = faults.find(([holds]) => !holds);
    if (!fault) return;
    const row = originalRow(series, i);
    throw new BreaklineError(
      "invalid-option",
      `\`loss\` fails in row ${row}: at the initial parameters, its ${fault[1]}.`,
      { option: "loss", row },
    );
  });
}

export function customModel(series: Series, loss: RowLoss, ridge = 0): SequentialModel {
  const table = fromColumns(series.columns.map(({ values }) => values));
  const rows = Array.from({ length: series.rows }, (_, i) => rowOf(table, i));
  const response = series.response?.length
    ? singleResponse("segd", series).values
    : new Float64Array(series.rows).fill(NaN);
  checkAtOrigin(loss, series, rows, response);
  const origin = Float64Array.from(loss.initial);
  const size = origin.length;

  const over = (start: number, end: number): SmoothLoss => ({
    value(point) {
      let total = 0;
      for (let i = start; i < end; i++) total += loss.value(point, rows[i], response[i]);
      return Number.isNaN(total) ? Infinity : total;
    },
    derivatives(point, gradient, { data }) {
      gradient.fill(0);
      data.fill(0);
      for (let i = start; i < end; i++) {
        const slopes = loss.gradient(point, rows[i], response[i]);
        const curvatures = loss.hessian(point, rows[i], response[i]);
        for (let j = 0; j < size; j++) {
          gradient[j] += slopes[j];
          for (let k = 0; k < size; k++) data[j * size + k] += curvatures[j][k];
        }
      }
    },
  });

  return {
    rows: series.rows,
    names: loss.initial.map(() => undefined),
    origin,
    parameterCount: size,
    defaultMinSize: Math.max(20, 5 * size),
    ridge,
    metric: identity(size),
    isQuadratic: false,
    warnings: [],
    over,
    toCost: (total) => 2 * total,
    describe(start, end) {
      const point = origin.slice();
      const newton = new Newton(size);
      newton.minimise(over(start, end), point, { ridge, tolerance: 1e-12 });
      const factor = cholesky(newton.hessian);
      const covariance = factor && invertCholesky(factor);
      const standardErrors =
        covariance && loss.initial.map((_, j) => Math.sqrt(covariance.data[j * size + j]));
      return { point, parameters: { estimate: Array.from(point), standardErrors } };
    },
  };
}
