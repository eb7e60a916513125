import type { PreparedCost } from "@breakline/core";

/** A cost of one column as a formula of running sums, which exact search computes in its kernel. */
export interface SumFormula {
  /**
   * For a segment with the total T and the size L, and with g as in `flooredLog`:
   * - squared-error: E = squares − T² / L
   * - mean-variance: weight · L · (g(E / L) + perRow)
   * - scale: weight · L · (g(T / L) + perRow)
   * - poisson, binomial, negative-binomial: as in totals/counts.ts
   */
  readonly kind:
    "squared-error" | "mean-variance" | "scale" | "poisson" | "binomial" | "negative-binomial";
  readonly sums: Float64Array;
  readonly squares?: Float64Array;
  /** A row's size is 1 where absent. */
  readonly sizes?: Float64Array;
  /** What rounding took from `sums` and from `sizes`, if anything. */
  readonly sumRests?: Float64Array;
  readonly sizeRests?: Float64Array;
  readonly weight?: number;
  readonly perRow?: number;
  readonly dispersion?: number;
}

/** Kept by `evaluate`, so that a cost which copies another and replaces that function loses it. */
const formulas = new WeakMap<PreparedCost["evaluate"], SumFormula>();

export function withFormula(
  evaluate: PreparedCost["evaluate"],
  formula: SumFormula,
): PreparedCost["evaluate"] {
  formulas.set(evaluate, formula);
  return evaluate;
}

export function formulaOf(cost: PreparedCost): SumFormula | undefined {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is a key, and is not called.
  if (!cost.runningSums) return formulas.get(cost.evaluate);
  const { sums, squares, gaussianPerRow: perRow } = cost.runningSums;
  return { kind: perRow === undefined ? "squared-error" : "mean-variance", sums, squares, perRow };
}
