import { fromRows } from "@breakline/core-linalg";
import { cholesky, logDeterminant } from "@breakline/core-linalg/internal";
import { logGamma } from "@breakline/core-stats/internal";
import { emptyGraph, toggleEdge } from "../src/shared/graph.js";

export const slot = (seed, index = 0) => ({ seed, index, progress() {} });

export function subsets(items) {
  return items.reduce((sets, item) => [...sets, ...sets.map((set) => [...set, item])], [[]]);
}

export function graphOf(size, edges) {
  const graph = emptyGraph(size);
  for (const [i, j] of edges) toggleEdge(graph, i, j);
  return graph;
}

/** The log constant of a plain Wishart distribution on those nodes. */
export function completeConstant(nodes, { degrees, scale }) {
  const size = nodes.length;
  const shape = (degrees + size - 1) / 2;
  const part = fromRows(nodes.map((i) => nodes.map((j) => scale.data[i * scale.rows + j])));
  const gammas = nodes.reduce((sum, _, k) => sum + logGamma(shape - k / 2), 0);
  const logPi = ((size * (size - 1)) / 4) * Math.log(Math.PI);
  return shape * (size * Math.LN2 - logDeterminant(cholesky(part))) + logPi + gammas;
}

/** The posterior mean of a feature, from outcomes with a `weight` each. */
export function expectation(outcomes, feature) {
  const total = outcomes.reduce((sum, { weight }) => sum + weight, 0);
  return outcomes.reduce((sum, each) => sum + (each.weight * Number(feature(each))) / total, 0);
}

export function largestError(found, exact) {
  return Math.max(...Array.from(exact, (value: number, i) => Math.abs(value - (found[i] ?? 0))));
}
