// The tests beyond level and trend take each side to have one distribution, which a trend, a season or
// a wandering level would break.
import type { Column } from "@breakline/core";
import type { Pattern } from "./pattern/pattern.js";
import type { Sides } from "./segments.js";

function sidesOf(columns: readonly Column[], split: number, rows: number): Sides {
  const side = (start: number, end: number): Sides[0] => ({
    rows: end - start,
    columns: columns.map(({ name, values }) => ({ name, values: values.subarray(start, end) })),
  });
  return [side(0, split), side(split, rows)];
}

/** The columns, with residuals in place of those that have a pattern or covariates. */
export function steadySides(
  columns: readonly Column[],
  patterns: readonly Pattern[],
  split: number,
): Sides {
  const steady = columns.map((column, j) => {
    const { hasTrend, hasSeason, wanders, terms, residuals, scale } = patterns[j];
    if (!hasTrend && !hasSeason && !wanders && terms.every(({ role }) => role !== "covariate"))
      return column;
    // What an exact fit leaves is rounding error, which is no finding.
    return {
      ...column,
      values: residuals.map((value) => (Math.abs(value) < 1e-7 ? 0 : scale * value)),
    };
  });
  return sidesOf(steady, split, columns[0].values.length);
}

/** The columns that stay in one place. Only these can have regions. */
export function settledSides(
  columns: readonly Column[],
  patterns: readonly Pattern[],
  split: number,
): Sides {
  const settled = columns.filter((_, j) => !patterns[j].hasTrend && !patterns[j].wanders);
  return sidesOf(settled, split, columns[0].values.length);
}
