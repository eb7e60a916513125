// Wandering noise looks like bends, and missed bends look like wandering noise. So the two are
// weighed together: of the optima under rising penalties, the one that is best with AR(1) errors.
import { BrokenFit } from "../bends/broken-fit.js";
import type { LineTable } from "../bends/line-moments.js";
import type { BendSearch } from "./search.js";

const MOST_PENALTIES = 40;
const ROUNDS = 2;
/** The walk over penalties stops once it is this many penalties behind its best. */
const GIVE_UP = 4;
/** In a short series, bends fit wandering noise better than the BIC allows for. */
const SHORT_SERIES_CAUTION = 30;
/** Likewise, times the autocorrelation that they leave: bends of a random walk leave much. */
const WANDER_CAUTION = 6;
/** Bends must beat a straight line by this much each, in the criterion, to go without a warning. */
const CLEAR_MARGIN = 8;
const STRONG_AUTOCORRELATION = 0.5;

export interface Dependence {
  /** The residuals' lag-1 autocorrelation, from 0. */
  readonly autocorrelation: number;
  /** The variance that sums of many residuals have for each row, in noise variances; at least 1. */
  readonly inflation: number;
  /** The BIC of the line with AR(1) errors. */
  readonly criterion: number;
}

export function scaledResiduals({ values, weights }: LineTable, fit: BrokenFit): Float64Array {
  const residuals = fit.fitted();
  for (let row = 0; row < values.length; row++) {
    residuals[row] = (values[row] - residuals[row]) * (weights ? Math.sqrt(weights[row]) : 1);
  }
  return residuals;
}

export function dependenceAbout(table: LineTable, bends: readonly number[]): Dependence {
  const fit = new BrokenFit(table, bends);
  const residuals = scaledResiduals(table, fit);
  const rows = residuals.length;
  const parameters = 2 + 2 * bends.length;
  const squares = fit.error + 1e-6 * rows;
  let products = 0;
  for (let row = 1; row < rows; row++) products += residuals[row] * residuals[row - 1];
  const [first, last] = [residuals[0] ** 2, residuals[rows - 1] ** 2];
  const seen = Math.max(0, Math.min(1 - 1 / rows, products / (squares - (first + last) / 2)));
  const innovations = squares - 2 * seen * products + seen * seen * (squares - first - last);
  // Each fitted parameter takes some of the dependence with it.
  const unbiased = (seen || products / squares) + (parameters * (1 + seen) + 2 * seen) / rows;
  const autocorrelation = Math.max(0, Math.min(1 - 1 / rows, unbiased));
  const price =
    2 * Math.log(rows) + SHORT_SERIES_CAUTION / Math.sqrt(rows) + WANDER_CAUTION * autocorrelation;
  const variance = squares / Math.max(1, rows - parameters);
  return {
    autocorrelation,
    inflation: Math.max(1, (variance * (1 + autocorrelation)) / (1 - autocorrelation)),
    criterion: rows * Math.log(innovations) - Math.log(1 - seen * seen) + bends.length * price,
  };
}

/** The dependence about the likeliest line, starting from the penalty for independent noise. */
export function estimateDependence(search: BendSearch, basePenalty: number): Dependence {
  const { table } = search;
  let best = dependenceAbout(table, []);
  let leading = Infinity;
  for (let step = 0, penalty = basePenalty; step < MOST_PENALTIES; step++) {
    const { rows: bends } = search.penalised(penalty, false, ROUNDS);
    const own = dependenceAbout(table, bends);
    if (own.criterion < best.criterion) best = own;
    leading = Math.min(leading, own.criterion);
    if (bends.length === 0 || own.criterion > leading + GIVE_UP * basePenalty) break;
    // Where every bend is clear even under this dependence, no higher penalty can do better.
    const fit = new BrokenFit(table, bends);
    const weakest = bends.reduce(
      (least, _, k) => Math.min(least, fit.errorWith(k + 1) - fit.error),
      Infinity,
    );
    if (weakest > GIVE_UP * basePenalty * own.inflation) break;
    // Far behind the straight line, it may stride.
    penalty *= own.criterion > best.criterion + 10 * GIVE_UP * basePenalty ? 4 : 2;
  }
  return best;
}

/** Whether a straight line under wandering noise explains the data nearly as well as these bends do. */
export function mayBeWander(table: LineTable, bends: readonly number[]): boolean {
  const straight = dependenceAbout(table, []);
  const margin = straight.criterion - dependenceAbout(table, bends).criterion;
  return (
    bends.length > 0 &&
    straight.autocorrelation > STRONG_AUTOCORRELATION &&
    margin < CLEAR_MARGIN * bends.length
  );
}
