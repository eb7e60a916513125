import type { JsonObject } from "@breakline/core";
import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../../generated/recursion.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

export interface Recursion {
  readonly parameterCount: number;
  /**
   * The loss of the rows `[start, end)`, then its gradient, then the lower triangle of its expected
   * curvature. The next call overwrites it.
   */
  totals(parameters: Float64Array, start: number, end: number, initial: number): Float64Array;
  /** The same totals after each row in turn. */
  record(parameters: Float64Array, start: number, end: number, initial: number): Float64Array;
}

/** One column's ARMA or GARCH model, on scaled values. */
export interface RecursiveModel extends Omit<Recursion, "record"> {
  /** Absent where the loss is no sum over rows, so that every segment needs a full fit. */
  readonly record?: Recursion["record"];
  /** The first rows of the series, which only serve as lags. */
  readonly skipped: number;
  /** The free parameters of a segment, with any that the recursion does not hold. */
  readonly degrees: number;
  /** The least value of each parameter. */
  readonly lowest: readonly number[];
  /** The state before a segment's first row. */
  initial(start: number, end: number): number;
  /** Allowed parameters from which to climb. */
  guesses(start: number, end: number): Float64Array[];
  /** Moves parameters into the allowed region where that is simple, and says if they are in it. */
  admit(parameters: Float64Array): boolean;
  /** -2 log-likelihood, from the loss of so many rows. */
  deviance(loss: number, rows: number): number;
  /** How much loss makes one unit of -2 log-likelihood. */
  dispersion(loss: number, rows: number): number;
  /** In the user's units. `errors` are the parameters' standard errors. */
  describe(
    parameters: Float64Array,
    loss: number,
    rows: number,
    errors?: readonly number[],
  ): JsonObject;
}

export interface RecursionShape {
  readonly garch: boolean;
  readonly constant: boolean;
  readonly inputLags: number;
  readonly stateLags: number;
}

/** The parameters are any constant, then those of the input's lags, then those of the state's. */
export function openRecursion(values: Float64Array, shape: RecursionShape): Recursion {
  const { garch, constant, inputLags, stateLags } = shape;
  const count = Number(constant) + inputLags + stateLags;
  const size = 1 + count + (count * (count + 1)) / 2;
  const { functions, buffers } = kernel.open({
    input: [Float64Array, values.length],
    history: [Float64Array, (stateLags + 1) * (count + 1)],
    point: [Float64Array, count],
    totals: [Float64Array, size],
    record: [Float64Array, size * values.length],
  });
  const { input, history, point, totals, record } = buffers;
  input.set(values);
  functions.prepare(input.byteOffset, +garch, +constant, inputLags, stateLags, history.byteOffset);
  return {
    parameterCount: count,
    totals(parameters, start, end, initial) {
      point.set(parameters);
      functions.run(point.byteOffset, start, end, initial, totals.byteOffset, 0);
      return totals;
    },
    record(parameters, start, end, initial) {
      point.set(parameters);
      functions.run(point.byteOffset, start, end, initial, totals.byteOffset, record.byteOffset);
      return record.slice(0, (end - start) * size);
    },
  };
}
