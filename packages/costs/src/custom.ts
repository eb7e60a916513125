import { invalidOption, type Cost } from "@breakline/core";

export interface CustomCostSettings {
  /** The free parameters of a segment, which named penalties count; the columns where absent. */
  readonly parameterCount?: number;
  /** The fewest rows that the function can take; 1 where absent. */
  readonly minSize?: number;
  /**
   * Say so where it holds, as for any loss minimised over a segment's parameters: exact search then
   * makes some tens of calls a row, and otherwise one for every pair of rows.
   */
  readonly splittingNeverRaises?: boolean;
}

/**
 * A cost from a function of one segment, which receives a read-only view of each column.
 *
 * @example
 * const range = customCost((part) => part.length * (Math.max(...part) - Math.min(...part)));
 * optimal([1, 2, 1, 9, 8, 9], { cost: range, changes: 1 }).changePoints; // => [ 3 ]
 */
export function customCost(
  segmentCost: (...columns: Float64Array[]) => number,
  { parameterCount, minSize = 1, splittingNeverRaises = false }: CustomCostSettings = {},
): Cost {
  return {
    id: "custom",
    prepare: ({ columns }) => ({
      minSize,
      parameterCount: parameterCount ?? columns.length,
      splittingNeverRaises,
      evaluate(start, end) {
        const cost = segmentCost(...columns.map(({ values }) => values.subarray(start, end)));
        if (Number.isFinite(cost)) return cost;
        throw invalidOption("cost", cost, `a finite number for the rows [${start}, ${end})`);
      },
    }),
  };
}
