import type { Context } from "@breakline/core";
import { identity } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { evenCells } from "@breakline/core-stats/internal";
import { decompose } from "../shared/decompose.js";
import { allPairs, chordalCover, emptyGraph, toggleEdge, type Graph } from "../shared/graph.js";
import { Segmentations } from "../shared/segmentations.js";
import { logEvidence, segmentLaw, type GgmModel, type Scatter } from "./model.js";

export interface Start {
  readonly graph: Graph;
  /** One set of changes for each chain. */
  readonly changes: readonly (readonly number[])[];
  /** For each row, the chance that a new change is proposed there. */
  readonly proposal: Float64Array;
}

const MOST_PASSES = 8;
const MOST_GRID_POINTS = 300;

/** One graph for all rows, by toggling pairs for as long as that raises the evidence. */
export function pooledGraph(scatter: Scatter, { progress }: Context): Graph {
  const graph = emptyGraph(scatter.width);
  const law = segmentLaw(scatter, 0, scatter.rows);
  const strength = ([i, j]: readonly number[]): number =>
    Math.abs(law.scale.data[i * graph.size + j]);
  const pairs = allPairs(graph.size).sort((a, b) => strength(b) - strength(a));
  let best = logEvidence(scatter, decompose(graph), law);
  for (let pass = 0, before = -Infinity; pass < MOST_PASSES && best > before; pass++) {
    before = best;
    for (const [i, j] of pairs) {
      progress(pass / MOST_PASSES);
      toggleEdge(graph, i, j);
      const score = logEvidence(scatter, decompose(graph), law);
      if (score > best) best = score;
      else toggleEdge(graph, i, j);
    }
  }
  return graph;
}

/** From the exact posterior of a simpler model: one chordal graph, and changes on a grid. */
export function findStart(model: GgmModel, graph: Graph, chains: number, context: Context): Start {
  const { rows, minSize } = model;
  const { count, edges } = evenCells(rows, Math.min(rows, MOST_GRID_POINTS));
  const parts = decompose(chordalCover(graph));
  const scale = identity(model.width);
  const changeCost = Math.log(model.changeOdds / count);
  const posterior = new Segmentations(
    count,
    (first, last) =>
      edges[last] - edges[first] < minSize
        ? -Infinity
        : changeCost +
          logEvidence(model, parts, segmentLaw(model, edges[first], edges[last], scale)),
    { onEnd: (end) => context.progress((end / count) ** 2) },
  );

  const chances = posterior.boundaryProbabilities();
  const weights = new Float64Array(rows).fill(1 / rows, 1);
  const expected = chances.subarray(1, count).reduce((sum, chance) => sum + chance, 1e-300);
  for (let cell = 1; cell < count; cell++) {
    const [low, high] = [cell, cell + 1].map((next) =>
      Math.ceil((edges[next - 1] + edges[next]) / 2),
    );
    for (let row = low; row < high; row++) weights[row] += chances[cell] / expected / (high - low);
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  const random = createRandom(context.seed);
  return {
    graph,
    changes: Array.from({ length: chains }, () =>
      posterior.draw(random).map((cell) => edges[cell]),
    ),
    proposal: weights.map((weight) => weight / total),
  };
}
