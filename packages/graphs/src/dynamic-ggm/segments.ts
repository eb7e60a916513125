import { decompose, type Decomposition } from "../shared/decompose.js";
import type { Wishart } from "../shared/g-wishart.js";
import { countDifferences, countEdges, type Graph } from "../shared/graph.js";
import { logEvidence, logPairChance, logPlacingPrior, segmentLaw, type GgmModel } from "./model.js";

/** The rows `[start, end)` with their graph, in the direct sampler's state. */
export interface GraphSegment {
  readonly start: number;
  readonly end: number;
  readonly law: Wishart;
  readonly graph: Graph;
  /** Worked out when needed. */
  parts?: Decomposition;
  score: number;
}

export function scoreSegment(
  model: GgmModel,
  start: number,
  end: number,
  { graph, parts = decompose(graph) }: Pick<GraphSegment, "graph" | "parts">,
): GraphSegment {
  const law = segmentLaw(model, start, end);
  return { start, end, law, graph, parts, score: logEvidence(model, parts, law) };
}

export function logTransition(model: GgmModel, from: Graph, to: Graph): number {
  return logPairChance(model, countDifferences(from, to), model.flipChance);
}

/** Up to a constant. */
export function logPosterior(model: GgmModel, segments: readonly GraphSegment[]): number {
  let total = logPlacingPrior(model, segments.length - 1);
  segments.forEach(({ graph, score }, i) => {
    total += score;
    total +=
      i === 0
        ? logPairChance(model, countEdges(graph), model.edgeChance)
        : logTransition(model, segments[i - 1].graph, graph);
  });
  return total;
}
