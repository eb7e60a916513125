import { prefixSums } from "@breakline/core-stats/internal";
import type { Layout } from "./layout.js";
import type { MeanModel } from "./mean-model.js";
import { filterTrend, flatteningPenalty, type Trend } from "./trend-filter.js";

const PENALTIES = 20;
/** The grid of penalties ends at this share of the largest, or at 1 if that is less. */
const LEAST_SHARE = 1e-5;
const SELECTING_REFITS = 5;
const SWEEPS_A_REFIT = 5;
const LOCAL_RADIUS = 15;
/** The filter needs positive weights, so a missing row gets this one. */
const MISSING_WEIGHT = 1e-6;

/** Each gap takes the value before it, or the first value. */
function fillGaps(values: Float64Array): Float64Array {
  let last = values.find((value) => !Number.isNaN(value)) ?? 0;
  return values.map((value) => (Number.isNaN(value) ? last : (last = value)));
}

/** Rough precisions that need no trend: from the squared differences around each row. */
function localPrecisions(values: Float64Array): Float64Array {
  const sums = prefixSums(values.map((value, row) => (value - values[Math.max(0, row - 1)]) ** 2));
  return values.map((_, row) => {
    const start = Math.max(1, row - LOCAL_RADIUS);
    const end = Math.min(values.length, row + LOCAL_RADIUS + 1);
    return 1 / Math.max(1e-6, (sums[end] - sums[start]) / (2 * (end - start)));
  });
}

function selectByBic(
  values: Float64Array,
  weights: Float64Array,
  tick: () => void,
): { trend: Trend; penalty: number } {
  const largest = Math.max(1, flatteningPenalty(values, weights));
  const ratio = Math.min(LEAST_SHARE, 1 / largest);
  const trials: { trend: Trend; penalty: number; bic: number }[] = [];
  for (let i = 0; i < PENALTIES; i++) {
    tick();
    const penalty = largest * ratio ** (i / (PENALTIES - 1));
    const trend = filterTrend(values, weights, penalty);
    const misfit = trend.fit.reduce((sum, fit, t) => sum + weights[t] * (values[t] - fit) ** 2, 0);
    trials.push({ trend, penalty, bic: misfit + (trend.knots + 3) * Math.log(values.length) });
  }
  return trials.reduce((best, trial) => (trial.bic < best.bic ? trial : best));
}

/** A quadratic trend filter. Its penalty is chosen anew at the first few refits, and then held. */
export function smoothTrend(values: Float64Array, layout: Layout, tick: () => void): MeanModel {
  const filled = fillGaps(values);
  let refits = 0;
  let penalty = 0;
  function fitWith(rowWeights: Float64Array): boolean {
    const weights = rowWeights.map((weight) => weight || MISSING_WEIGHT);
    const selected = refits++ < SELECTING_REFITS ? selectByBic(filled, weights, tick) : undefined;
    penalty = selected?.penalty ?? penalty;
    const { fit, roughness } = selected?.trend ?? filterTrend(filled, weights, penalty);
    model.trend = fit;
    model.penalty = penalty * roughness;
    model.squares = layout.sumSquares(values.map((value, row) => value - fit[row]));
    return !selected;
  }
  const run = (precisions: Float64Array): boolean => fitWith(layout.rowWeights(precisions));
  const refit = { interval: SWEEPS_A_REFIT, run };
  const model: MeanModel = { squares: layout.counts, penalty: 0, refit };
  fitWith(localPrecisions(filled).map((weight, row) => (Number.isNaN(values[row]) ? 0 : weight)));
  return model;
}
