import type { Matrix } from "@breakline/core-linalg";
import { logGamma } from "@breakline/core-stats/internal";
import { laplaceRatio } from "./completion.js";
import type { Decomposition } from "./decompose.js";
import { factorOf } from "./factors.js";

/** The density |Ω|^((degrees − 2)/2) exp(−tr(scale Ω)/2), on matrices with a graph's zeros. */
export interface Wishart {
  readonly degrees: number;
  readonly scale: Matrix;
}

export const LOG_TWO_PI = Math.log(2 * Math.PI);

/** What a node with that many parents adds to the log constant at the identity. */
function familyTerm(degrees: number, parents: number): number {
  const shape = (degrees + parents) / 2;
  return logGamma(shape) + shape * Math.LN2 + (parents / 2) * LOG_TWO_PI;
}

/** The log normalising constant where the scale is the identity. */
export function logIdentityConstant({ parentCounts }: Decomposition, degrees: number): number {
  let total = 0;
  for (let parents = 0; parents < parentCounts.length; parents++) {
    total += parentCounts[parents] * familyTerm(degrees, parents);
  }
  return total;
}

/** The log normalising constant: exact on a chordal graph, and by Laplace's method on a core. */
export function logConstant(parts: Decomposition, { degrees, scale }: Wishart): number {
  let total = logIdentityConstant(parts, degrees);
  for (const family of parts.families) {
    const { rows: size, data } = factorOf(scale, family);
    let pivots = 1;
    for (let k = 0; k < size - 1; k++) pivots *= data[k * size + k];
    total -= (degrees + size - 1) * Math.log(data[size * size - 1]) + Math.log(pivots);
  }
  return parts.core.nodes.length > 0 ? total + laplaceRatio(parts.core, degrees, scale) : total;
}

/** What an edge adds to the log constant at the identity, between nodes with `common` neighbours. */
export function identityEdgeGain(degrees: number, common: number): number {
  return familyTerm(degrees, common + 1) - familyTerm(degrees, common);
}

/**
 * What the edge between the last two of `nodes` adds to the log constant, given the others. It is
 * exact for a local pair, where those are its common neighbours.
 */
export function edgeGain(
  { degrees, scale }: Wishart,
  nodes: readonly number[],
  common = nodes.length - 2,
): number {
  const { rows: size, data } = factorOf(scale, nodes);
  const firstVariance = data[size * size - size - 2] ** 2;
  const unexplained = data[size * size - 1] ** 2;
  const secondVariance = unexplained + data[size * size - 2] ** 2;
  const fit = (degrees + common + 1) * Math.log(unexplained / secondVariance);
  return identityEdgeGain(degrees, common) - 0.5 * (Math.log(firstVariance * secondVariance) + fit);
}
