import { segmentBounds, type Series } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import { partition } from "@breakline/solvers/internal";
import { gridOf } from "../../shared/grid.js";
import type { RecursiveModel } from "./model.js";
import { Scorer } from "./scoring.js";

const CELLS = 12;
const TOLERANCE = 1e-3;

/** The columns' models under one choice of what segments share. */
export interface Variant {
  readonly models: readonly RecursiveModel[];
  /** The parameters of each column that all segments have in common. */
  readonly shared: number;
}

/** The criterion of the best segmentation on a coarse grid, at about the prices of MBIC. */
function pilot(
  rows: number,
  { models, shared }: Variant,
  minSize: number,
): { criterion: number; changes: number } {
  const scorers = models.map((model) => new Scorer(model));
  function cost(start: number, end: number): number {
    const first = Math.max(start, models[0].skipped);
    const deviances = models.map((model, j) =>
      model.deviance(scorers[j].fit(first, end, TOLERANCE).loss, end - first),
    );
    return sum(deviances);
  }
  const degrees = models[0].degrees * models.length;
  const penalty = (degrees + 1) * Math.log(rows);
  const positions = gridOf(rows, Math.ceil(rows / CELLS));
  const found = partition({ positions, cost, penalty, minSize });
  const costs = segmentBounds(found, rows).map(([start, end]) => cost(start, end) + penalty);
  return { criterion: sum(costs) + shared * models.length * Math.log(rows), changes: found.length };
}

/**
 * Every parameter of a segment raises the price of a change, whether it moves or not. Returns the
 * index of the variant that explains the series best. The first, which shares least, stands unless
 * another finds changes: a coarse grid cannot rule out a short episode that only the first would see.
 */
export function bestVariant(
  { rows }: Series,
  variants: readonly Variant[],
  minSize: number,
): number {
  if (variants.length === 1 || rows < 2 * minSize) return 0;
  const criteria = variants
    .map((variant) => pilot(rows, variant, minSize))
    .map(({ criterion, changes }, k) => (k === 0 || changes > 0 ? criterion : Infinity));
  return Math.max(0, criteria.indexOf(Math.min(...criteria)));
}
