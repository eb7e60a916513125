import type { Matrix } from "@breakline/core-linalg";
import { cholesky, invertCholesky, solveLowerTransposed } from "@breakline/core-linalg/internal";
import { submatrix, zeros } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { complete } from "./completion.js";
import type { Core, Decomposition } from "./decompose.js";
import type { Wishart } from "./g-wishart.js";
import { allNodes } from "./graph.js";
import { definiteFactor, factorOf } from "./factors.js";

const GIBBS_SWEEPS = 4;

/** Draws the last node's regression on the others, and adds its share of the precision. */
function addFamily(target: Matrix, family: readonly number[], law: Wishart, random: Random): void {
  const size = family.length;
  const row = new Float64Array(size);
  for (let k = 0; k < size - 1; k++) row[k] = random.normal();
  row[size - 1] = Math.sqrt(random.chiSquared(law.degrees + size - 1));
  solveLowerTransposed(factorOf(law.scale, family), row);
  for (let a = 0; a < size; a++) {
    for (let b = 0; b < size; b++)
      target.data[family[a] * target.rows + family[b]] += row[a] * row[b];
  }
}

/** Complete sets that hold every edge between them. */
function cliqueCover({ neighbours }: Core): number[][] {
  const cliques: number[][] = [];
  neighbours.forEach((around, i) => {
    for (const j of around) {
      if (cliques.some((clique) => clique.includes(i) && clique.includes(j))) continue;
      const clique = [i, j];
      for (const k of around) {
        if (clique.every((member) => neighbours[k].includes(member))) clique.push(k);
      }
      cliques.push(clique);
    }
  });
  return cliques;
}

/** Near the mean, or diagonal where the completion is too rough to have its zeros made exact. */
function startingPrecision(core: Core, { degrees, scale }: Wishart): Matrix {
  const size = core.nodes.length;
  const inverse = invertCholesky(definiteFactor(complete(scale, core)));
  const [full, diagonal] = [zeros(size, size), zeros(size, size)];
  core.neighbours.forEach((around, i) => {
    for (const j of [i, ...around]) full.data[i * size + j] = degrees * inverse.data[i * size + j];
    diagonal.data[i * size + i] = full.data[i * size + i];
  });
  return cholesky(full) ? full : diagonal;
}

/** By block Gibbs sampling: each clique's marginal precision is replaced by a Wishart draw. */
function drawCore(core: Core, law: Wishart, random: Random): Matrix {
  const size = core.nodes.length;
  const own = { degrees: law.degrees, scale: submatrix(law.scale, core.nodes) };
  const precision = startingPrecision(core, law);
  const cliques = cliqueCover(core);
  for (let sweep = 0; sweep < GIBBS_SWEEPS; sweep++) {
    for (const clique of cliques) {
      const order = [...allNodes(size).filter((node) => !clique.includes(node)), ...clique];
      const { data } = factorOf(precision, order);
      const first = size - clique.length;
      for (let a = first; a < size; a++) {
        for (let b = first; b < size; b++) {
          let marginal = 0;
          for (let k = first; k < size; k++) marginal += data[a * size + k] * data[b * size + k];
          precision.data[order[a] * size + order[b]] -= marginal;
        }
      }
      clique.forEach((_, k) => addFamily(precision, clique.slice(0, k + 1), own, random));
    }
  }
  return precision;
}

/** A G-Wishart draw: exact on a chordal graph, and after a few Gibbs sweeps on a core. */
export function drawPrecision(
  { families, core }: Decomposition,
  law: Wishart,
  random: Random,
): Matrix {
  const size = law.scale.rows;
  const precision = zeros(size, size);
  if (core.nodes.length > 0) {
    const { data, rows } = drawCore(core, law, random);
    core.nodes.forEach((i, a) => {
      core.nodes.forEach((j, b) => (precision.data[i * size + j] = data[a * rows + b]));
    });
  }
  for (const family of families) addFamily(precision, family, law, random);
  return precision;
}
