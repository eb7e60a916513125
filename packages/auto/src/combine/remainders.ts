import { standardise } from "@breakline/core-stats";
import type { ColumnFit } from "../column/fit-column.js";

/** In sds. It keeps one odd row from passing for a change. */
const CAP = 3.5;

/** What each column's own model leaves, on the series' rows: at unit variance, and 0 in a gap. */
export function alignRemainders(fits: readonly ColumnFit[], rows: number): Float64Array[] {
  return fits.map(({ remainder, column, selection }) => {
    const capped = standardise(remainder).values;
    for (let i = 0; i < capped.length; i++) capped[i] = Math.max(-CAP, Math.min(CAP, capped[i]));
    const { values } = standardise(capped);
    const damping = 1 / Math.sqrt(selection?.best.noise.inflation ?? 1);
    const aligned = new Float64Array(rows);
    for (let i = 0; i < values.length; i++) aligned[column.rows?.[i] ?? i] = damping * values[i];
    return aligned;
  });
}
