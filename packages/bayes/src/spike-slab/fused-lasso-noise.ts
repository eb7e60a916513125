import type { Context } from "@breakline/core";
import { mean, riceNoise, standardDeviation } from "@breakline/core-stats";
import { prefixSums, standardise } from "@breakline/core-stats/internal";
import { fusedLasso } from "@breakline/solvers/internal";

const FOLDS = 5;
const PENALTIES = 30;
/** The smallest penalty tried, in standard deviations of the differences' noise. */
const LEAST_PENALTY = 0.05;

/** The mean squared error at every fifth inner row, predicted from the fit at its two neighbours. */
function heldOutError(values: Float64Array, fold: number, jump: number): number {
  const isHeld = (row: number): boolean =>
    row > 0 && row < values.length - 1 && (row - 1) % FOLDS === fold;
  const fit = fusedLasso(
    values.filter((_, row) => !isHeld(row)),
    { jump },
  );
  let squares = 0;
  let held = 0;
  for (let row = fold + 1; row < values.length - 1; row += FOLDS, held++) {
    squares += (values[row] - (fit[row - held - 1] + fit[row - held]) / 2) ** 2;
  }
  return squares / held;
}

/**
 * The paper's noise: the sd of the residuals of a fused lasso, at the largest penalty whose
 * cross-validated error is within one standard error of the least.
 */
export function fusedLassoNoise(column: Float64Array, context: Context): number {
  if (column.length < FOLDS + 2) return riceNoise(column);
  const { values, scale } = standardise(column);
  const flattening = prefixSums(values).reduce((most, sum) => Math.max(most, Math.abs(sum)), 0);
  const ratio = Math.min(1, (LEAST_PENALTY * riceNoise(values)) / flattening);
  const trials = Array.from({ length: PENALTIES }, (_, i) => {
    context.progress((0.2 * i) / PENALTIES);
    const jump = flattening * ratio ** (i / (PENALTIES - 1));
    const errors = Array.from({ length: FOLDS }, (_, fold) => heldOutError(values, fold, jump));
    return { jump, error: mean(errors), margin: standardDeviation(errors) / Math.sqrt(FOLDS) };
  });
  const best = trials.reduce((a, b) => (b.error < a.error ? b : a));
  const { jump } = trials.find(({ error }) => error <= best.error + best.margin) ?? best;
  const fit = fusedLasso(values, { jump });
  return scale * standardDeviation(values.map((value, row) => value - fit[row]));
}
