import { TUNING } from "../tuning.js";
import type { Noise } from "./rows.js";

/** The settings under which all the models of a run compete. */
export interface Rules {
  readonly minSize: number;
  /** The same for the last segment, which may have only just begun. */
  readonly lastSize: number;
  readonly sensitivity: number;
  /** Each column is another chance of a false alarm. */
  readonly columns: number;
  /** Where set, only a signal with no change may slope. */
  readonly stepsOnly?: boolean;
  /** Reports progress, and lets an abort take effect. */
  readonly tick: () => void;
}

/** The last row at which a segment that ends at `end`, of `rows` in all, may start. */
export function latestStart(
  end: number,
  rows: number,
  sizes: Pick<Rules, "minSize" | "lastSize">,
): number {
  return end - (end === rows ? sizes.lastSize : sizes.minSize);
}

/** A model, as the criterion sees it. */
export interface Rival {
  /** The variance that it leaves. */
  readonly variance: number;
  readonly changes: number;
  /** Its slopes, and the terms of its curves. */
  readonly terms: number;
}

export interface Prices {
  readonly change: number;
  readonly slope: number;
}

export function pricesAt(effectiveRows: number, { sensitivity, columns }: Rules): Prices {
  const growth = TUNING.priceGrowth * Math.max(0, Math.log(effectiveRows / TUNING.pictureRows));
  return {
    change: (TUNING.changePrice + growth + 2 * Math.log(columns)) / sensitivity,
    slope: (TUNING.slopePrice + growth) / sensitivity,
  };
}

/**
 * The one score by which models compete; the least wins. It is a penalised -2 log-likelihood of
 * `effectiveRows` independent rows, in which a variance below `unseen` counts for little.
 */
export function criterion(
  rival: Rival,
  effectiveRows: number,
  unseen: number,
  rules: Rules,
): number {
  const prices = pricesAt(effectiveRows, rules);
  const misfit = effectiveRows * Math.log(rival.variance + unseen);
  return misfit + prices.change * rival.changes + prices.slope * rival.terms;
}

/** How many independent rows the residuals of a fit with this many parameters are worth. */
export function effectiveRowsOf({ autocorrelation }: Noise, rows: number, fitted: number): number {
  const bias = (TUNING.autocorrelationBias * fitted * (1 + 3 * autocorrelation)) / rows;
  const corrected = Math.max(0, autocorrelation + bias);
  return Math.max(1, (rows * (1 - corrected)) / (1 + corrected));
}
