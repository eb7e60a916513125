import { invalidOption } from "@breakline/core";
import { chiSquaredTail } from "@breakline/core-stats";
import { chiSquaredUpperQuantile } from "@breakline/core-stats/internal";
import type { MidOptions, Model, Norm } from "./options.js";

type Row = readonly [mostColumns: number, atFivePercent: number, atTenPercent: number];

/** Table 1 of the paper. */
// prettier-ignore
const CONSTANTS: Record<Model, Record<Norm, readonly Row[]>> = {
  mean: {
    l2: [
      [1, 1.7, 1.55], [2, 1.25, 1.25], [3, 1.1, 1.05], [4, 1.05, 0.95], [5, 0.95, 0.9],
      [6, 0.9, 0.9], [7, 0.9, 0.8], [8, 0.8, 0.8], [9, 0.8, 0.75], [13, 0.75, 0.75],
      [14, 0.75, 0.65], [20, 0.7, 0.65], [23, 0.65, 0.6], [39, 0.6, 0.6], [50, 0.6, 0.55],
    ],
    max: [
      [1, 1.7, 1.55], [3, 1.75, 1.7], [6, 1.8, 1.7], [13, 1.85, 1.75], [25, 1.9, 1.8],
      [28, 1.9, 1.85], [50, 1.95, 1.85],
    ],
  },
  slope: {
    l2: [
      [1, 1.65, 1.55], [2, 1.25, 1.2], [3, 1.05, 1.05], [4, 0.95, 0.95], [5, 0.9, 0.9],
      [6, 0.9, 0.85], [7, 0.8, 0.8], [8, 0.8, 0.75], [11, 0.75, 0.75], [16, 0.7, 0.7],
      [19, 0.65, 0.6], [23, 0.6, 0.6], [42, 0.6, 0.55], [50, 0.55, 0.55],
    ],
    max: [
      [1, 1.65, 1.55], [2, 1.7, 1.6], [3, 1.75, 1.6], [5, 1.75, 1.65], [13, 1.75, 1.7],
      [25, 1.8, 1.75], [38, 1.85, 1.8], [50, 1.9, 1.85],
    ],
  },
};

/** The table was calibrated from this many rows on, and up to this many columns. */
const [LEAST_ROWS, MOST_COLUMNS] = [700, 50];

/** The combined contrast above which an interval holds a change. */
export function contrastThreshold(
  { model, alpha = 0.05, preset }: MidOptions,
  norm: Norm,
  rows: number,
  columns: number,
): number {
  if (alpha !== 0.05 && alpha !== 0.1) {
    throw invalidOption("alpha", alpha, "0.05 or 0.1, unless `permutations` is set");
  }
  const table = CONSTANTS[model][norm];
  const row = table.find(([most]) => columns <= most) ?? table[table.length - 1];
  const published = (length: number, width: number): number =>
    row[alpha === 0.05 ? 1 : 2] * Math.sqrt(Math.log(length * width ** 0.25));
  if (preset === "paper") return published(rows, columns);

  const length = Math.max(rows, LEAST_ROWS);
  if (norm === "max" || columns <= MOST_COLUMNS) return published(length, columns);
  // The mean square of more columns varies less: keep the tail probability, not the constant.
  const tail = chiSquaredTail(MOST_COLUMNS * published(length, MOST_COLUMNS) ** 2, MOST_COLUMNS);
  return Math.sqrt(chiSquaredUpperQuantile(tail, columns) / columns);
}

/** The contrast above which a single column counts as having moved. */
export function columnThreshold(model: Model, rows: number): number {
  return (model === "mean" ? 1.1 : 1.4) * Math.sqrt(2 * Math.log(rows));
}
