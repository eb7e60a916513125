import { segmentBounds } from "@breakline/core";
import { zeros } from "@breakline/core-linalg/internal";
import { highGroup, residualScatter, type BlockFusedLasso } from "@breakline/solvers/internal";
import { logPredictors } from "../../shared/noise.js";
import { logResidualVolume } from "../shared/sparse/model.js";
import type { VarProblem } from "../shared/problem.js";
import { DISTINCT_SHARE } from "../shared/screen.js";

/**
 * Takes the group of the largest values, again and again, and returns the indices taken when the
 * criterion was least. It gives up after `patience` rounds that did not lower it.
 */
export function peel(
  values: ArrayLike<number>,
  criterion: (kept: readonly number[]) => number,
  patience: number,
): number[] {
  let rest = Array.from(values, (_, k) => k);
  let taken: number[] = [];
  let best = { kept: taken, score: criterion(taken) };
  for (let stale = 0; stale < patience && rest.length > 0;) {
    const { indices, share } = highGroup(rest.map((k) => values[k]));
    if (share < DISTINCT_SHARE) break;
    const high = new Set(indices.map((at) => rest[at]));
    rest = rest.filter((k) => !high.has(k));
    taken = [...taken, ...high].sort((a, b) => a - b);
    const score = criterion(taken);
    if (score < best.score) [best, stale] = [{ kept: taken, score }, 0];
    else stale++;
  }
  return best.kept;
}

/** What HBIC charges for a coefficient, where BIC charges ln n: 2γ·ln(p²q) for p columns and q lags. */
export function hbicPrice({ data }: VarProblem, weight: number): number {
  return 2 * weight * logPredictors(data.responses.length * data.covariates.length);
}

/** The published BIC of the fused fit when it may jump only on entering the given blocks. */
export function frozenBic(
  { data, table }: VarProblem,
  solver: BlockFusedLasso,
  edges: readonly number[],
  blocks: readonly number[],
  price = Math.log(data.rows),
): number {
  const scatter = zeros(data.responses.length, data.responses.length);
  let previous = zeros(data.responses.length, data.covariates.length).data;
  let nonzeros = 0;
  for (const [first, limit] of segmentBounds(blocks, solver.blocks)) {
    const coefficients = solver.coefficients(first);
    const part = residualScatter(table.between(edges[first], edges[limit]), coefficients);
    part.data.forEach((cell, at) => (scatter.data[at] += cell));
    nonzeros += coefficients.data.filter((value, at) => value !== previous[at]).length;
    previous = coefficients.data;
  }
  return logResidualVolume(scatter, data.rows) + (nonzeros * price) / data.rows;
}
