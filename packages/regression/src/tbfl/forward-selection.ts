import { rowOf } from "@breakline/core-linalg/internal";
import type { Moments } from "@breakline/solvers";

/** A covariate that keeps less than this share of its square is determined by those chosen. */
const COLLINEAR = 1e-9;

export interface SelectionRule {
  /** Whether a step from one residual sum of squares to a lower one is worth a coefficient. */
  readonly pays: (before: number, after: number) => boolean;
  /** A covariate that may not be chosen; −1 for none. */
  readonly excluded: number;
}

/** Adds the covariate that helps one response most, while that pays. Sets `out`, and returns the residual squares. */
export function forwardSelection(
  { gram, cross, squares, rows }: Moments,
  response: number,
  rule: SelectionRule,
  out: Float64Array,
): number {
  const size = gram.columns;
  // Products with the response, and squares, of what the chosen covariates leave of each other one.
  const pulls = rowOf(cross, response).slice();
  const lengths = pulls.map((_, j) => gram.data[j * size + j]);
  const steps: { covariate: number; loadings: Float64Array; projection: number }[] = [];
  let residual = squares.data[response * squares.columns + response];
  while (2 * (steps.length + 1) <= rows) {
    let [covariate, gain] = [-1, 0];
    for (let j = 0; j < size; j++) {
      const isFree =
        j !== rule.excluded && lengths[j] > COLLINEAR * (gram.data[j * size + j] + 1e-3);
      if (isFree && pulls[j] ** 2 > gain * lengths[j])
        [covariate, gain] = [j, pulls[j] ** 2 / lengths[j]];
    }
    if (covariate < 0 || !rule.pays(residual, Math.max(0, residual - gain))) break;

    const root = Math.sqrt(lengths[covariate]);
    const projection = pulls[covariate] / root;
    const loadings = rowOf(gram, covariate).slice();
    for (const { loadings: earlier } of steps) {
      for (let j = 0; j < size; j++) loadings[j] -= earlier[covariate] * earlier[j];
    }
    for (let j = 0; j < size; j++) {
      loadings[j] /= root;
      pulls[j] -= projection * loadings[j];
      lengths[j] -= loadings[j] ** 2;
    }
    steps.push({ covariate, loadings, projection });
    residual = Math.max(0, residual - gain);
  }
  for (let k = steps.length - 1; k >= 0; k--) {
    const { covariate, loadings, projection } = steps[k];
    const later = steps
      .slice(k + 1)
      .reduce((total, step) => total + loadings[step.covariate] * out[step.covariate], 0);
    out[covariate] = (projection - later) / loadings[covariate];
  }
  return residual;
}
