import type { Matrix } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { supportOf } from "../data.js";
import { penaltyReader, WorkingSet, worstViolators, type LassoPenalty } from "./working-set.js";

/** A Gram matrix, or a function that gives its column j, asked once and only where needed. */
export type GramSource = Matrix | ((j: number) => Float64Array);

export interface LassoFit {
  /** What the fit takes off Σy²: the residual sum of squares is Σy² less this. */
  readonly explained: number;
  readonly converged: boolean;
}

const working = /* @__PURE__ */ new WorkingSet();
let gradient = /* @__PURE__ */ new Float64Array(0);

function updateGradient(
  cross: Float64Array,
  coefficients: Float64Array,
  members: readonly number[],
  columns: readonly Float64Array[],
): Float64Array {
  const count = coefficients.length;
  if (gradient.length < count) gradient = new Float64Array(count);
  const out = gradient;
  for (let j = 0; j < count; j++) out[j] = cross[j];
  for (let a = 0; a < members.length; a++) {
    const value = coefficients[members[a]];
    const column = columns[a];
    if (value !== 0) for (let j = 0; j < count; j++) out[j] -= value * column[j];
  }
  return out;
}

/**
 * Minimises ½ bᵀGb − crossᵀb + Σ penalty·|b|, which is half the residual sum of squares plus the
 * penalty. It starts from `coefficients` and overwrites them.
 *
 * @example
 * const data = { covariates: [Float64Array.of(1, 2)], responses: [Float64Array.of(3, 6)] };
 * const { gram, cross } = momentsOf(data);
 * const coefficients = new Float64Array(1);
 * solveLasso(gram, cross.data, 5, coefficients);
 * coefficients[0]; // => 2
 */
export function solveLasso(
  gram: GramSource,
  cross: Float64Array,
  penalty: LassoPenalty,
  coefficients: Float64Array,
  tolerance = 1e-8,
): LassoFit {
  const columnOf = typeof gram === "function" ? gram : (j: number) => rowOf(gram, j);
  const penaltyOf = penaltyReader(penalty);
  const members = supportOf(coefficients);
  const columns = members.map((j) => columnOf(j));

  function solveMembers(): boolean {
    const size = members.length;
    working.resize(size);
    for (let a = 0; a < size; a++) {
      const column = columns[a];
      for (let b = 0; b < size; b++) working.gram[a * size + b] = column[members[b]];
      working.cross[a] = cross[members[a]];
      working.penalties[a] = penaltyOf(members[a]);
      working.values[a] = coefficients[members[a]];
    }
    const converged = working.solve(tolerance);
    for (let a = 0; a < size; a++) coefficients[members[a]] = working.values[a];
    return converged;
  }

  for (;;) {
    const converged = solveMembers();
    const slopes = updateGradient(cross, coefficients, members, columns);
    const entering = worstViolators(slopes, coefficients.length, penaltyOf, members);
    if (entering.length === 0) {
      let explained = 0;
      for (const j of members) explained += coefficients[j] * (cross[j] + slopes[j]);
      return { explained, converged };
    }
    for (const j of entering) {
      members.push(j);
      columns.push(columnOf(j));
    }
  }
}
