import type { Matrix } from "@breakline/core-linalg";
import { multiplyTransposed } from "@breakline/core-linalg/internal";
import type { Convergence } from "../proximal/fista.js";

export interface CoefficientGroup {
  /** Positions in the row-major coefficient matrix, so a group may span responses. */
  readonly cells: readonly number[];
  /** The weight of the group's Euclidean norm. */
  readonly penalty: number;
}

/** Gershgorin's bound on the curvature within a group. Only cells of one response interact. */
function curvatureBound(gram: Matrix, { cells }: CoefficientGroup): number {
  const width = gram.columns;
  let bound = 0;
  for (const cell of cells) {
    const rowStart = cell - (cell % width);
    let total = 0;
    for (const other of cells) {
      if (other < rowStart || other >= rowStart + width) continue;
      total += Math.abs(gram.data[(cell - rowStart) * width + other - rowStart]);
    }
    bound = Math.max(bound, total);
  }
  return bound;
}

/**
 * Minimises half the residual sum of squares plus Σ penalty·‖group‖, from and into `coefficients`
 * (a row for each response). Groups do not overlap; cells in none keep their value. Each step is a
 * proximal step in one group, and passes over the nonzero groups alternate with passes over all.
 */
export function solveGroupLasso(
  { gram, cross }: { readonly gram: Matrix; readonly cross: Matrix },
  groups: readonly CoefficientGroup[],
  coefficients: Matrix,
  { tolerance = 1e-8, maxIterations = 10_000 } = {},
): Convergence {
  const width = gram.columns;
  const values = coefficients.data;
  const gradient = multiplyTransposed(coefficients, gram).data.map(
    (fitted, i) => cross.data[i] - fitted,
  );
  const curvatures = groups.map((group) => curvatureBound(gram, group));
  const pulls = new Float64Array(values.length);

  function update(index: number): number {
    const { cells, penalty } = groups[index];
    let squares = 0;
    for (const cell of cells) {
      pulls[cell] = gradient[cell] + curvatures[index] * values[cell];
      squares += pulls[cell] ** 2;
    }
    const isActive = squares > penalty ** 2 && curvatures[index] > 0;
    const factor = isActive ? (1 - penalty / Math.sqrt(squares)) / curvatures[index] : 0;
    let largest = 0;
    for (const cell of cells) {
      const change = factor * pulls[cell] - values[cell];
      if (change === 0) continue;
      values[cell] = isActive ? factor * pulls[cell] : 0;
      const j = cell % width;
      for (let k = 0; k < width; k++) gradient[cell - j + k] -= change * gram.data[j * width + k];
      largest = Math.max(largest, Math.abs(change));
    }
    return largest;
  }

  const every = groups.map((_, index) => index);
  let visited = every;
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    const isStill = visited.reduce((most, index) => Math.max(most, update(index)), 0) <= tolerance;
    if (isStill && visited === every) return { converged: true, iterations };
    if (isStill) visited = every;
    else if (visited === every) {
      visited = every.filter((index) => groups[index].cells.some((cell) => values[cell] !== 0));
    }
  }
  return { converged: false, iterations: maxIterations };
}
