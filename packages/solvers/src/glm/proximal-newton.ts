import { supportOf } from "../data.js";
import { penaltyReader, WorkingSet, worstViolators } from "../lasso/working-set.js";
import type { LassoPenalty } from "../lasso/working-set.js";
import type { Glm } from "./glm.js";

const MOST_STEPS = 200;
const MOST_HALVINGS = 50;
/** Keeps the quadratic model bounded where rows are fitted almost perfectly. */
const DAMPING_A_ROW = 1e-9;

const working = /* @__PURE__ */ new WorkingSet();

export interface GlmLassoFit {
  /** Without the penalty. */
  readonly loss: number;
  readonly converged: boolean;
}

/** Solves the lasso of the loss's quadratic model into `working.values`; returns the step's dᵀHd. */
function solveModel(
  model: Glm,
  [start, end]: readonly [number, number],
  members: readonly number[],
  penaltyOf: (j: number) => number,
  coefficients: Float64Array,
): number {
  const size = members.length;
  working.resize(size);
  const { gram, cross, penalties, values } = working;
  model.information(start, end, { rows: size, columns: size, data: gram }, members);
  const gradient = model.gradient(start, end, members);
  for (let a = 0; a < size; a++) {
    gram[a * size + a] += DAMPING_A_ROW * (end - start);
    values[a] = coefficients[members[a]];
    penalties[a] = penaltyOf(members[a]);
    cross[a] = -gradient[a];
    for (let b = 0; b < size; b++) cross[a] += gram[a * size + b] * coefficients[members[b]];
  }
  working.solve(1e-9);
  let squared = 0;
  for (let a = 0; a < size; a++) {
    let image = 0;
    for (let b = 0; b < size; b++)
      image += gram[a * size + b] * (values[b] - coefficients[members[b]]);
    squared += image * (values[a] - coefficients[members[a]]);
  }
  return squared;
}

/**
 * Minimises the loss of `[start, end)` plus Σ penalty·|b|, from and into `coefficients`, by proximal
 * Newton steps on a working set. It ends with a step d whose dᵀHd is within `tolerance`; the error
 * left is about the square of that.
 */
export function solveGlmLasso(
  model: Glm,
  start: number,
  end: number,
  penalty: LassoPenalty,
  coefficients: Float64Array,
  tolerance = 1e-10,
): GlmLassoFit {
  const penaltyOf = penaltyReader(penalty);
  const members = supportOf(coefficients);
  let loss = model.loss(coefficients, start, end);

  function objective(): number {
    let total = loss;
    for (const j of members)
      if (coefficients[j] !== 0) total += penaltyOf(j) * Math.abs(coefficients[j]);
    return total;
  }

  function admit(): boolean {
    const entering = worstViolators(model.gradient(start, end), model.size, penaltyOf, members);
    members.push(...entering);
    return entering.length > 0;
  }

  /** Halves the step until the objective does not rise. */
  function advance(): boolean {
    const before = objective();
    const origin = members.map((j) => coefficients[j]);
    for (let halvings = 0, share = 1; halvings <= MOST_HALVINGS; halvings++, share /= 2) {
      members.forEach(
        (j, a) => (coefficients[j] = (1 - share) * origin[a] + share * working.values[a]),
      );
      loss = model.loss(coefficients, start, end);
      if (objective() <= before + 1e-13 * Math.abs(before)) return true;
    }
    members.forEach((j, a) => (coefficients[j] = origin[a]));
    loss = model.loss(coefficients, start, end);
    return false;
  }

  admit();
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const squaredStep = solveModel(model, [start, end], members, penaltyOf, coefficients);
    if (!advance()) break;
    const isStill = squaredStep <= tolerance + 1e-14 * Math.abs(loss);
    if (isStill && !admit()) return { loss, converged: true };
  }
  return { loss, converged: false };
}
