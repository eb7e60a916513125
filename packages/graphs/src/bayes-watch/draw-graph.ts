import type { Random } from "@breakline/core-stats";
import { acceptMove } from "@breakline/core-stats/internal";
import { decompose } from "../shared/decompose.js";
import { edgeGain, logConstant, type Wishart } from "../shared/g-wishart.js";
import { commonNeighbours, hasEdge, isLocalPair, toggleEdge } from "../shared/graph.js";
import type { WatchModel, WatchState } from "./model.js";

const TOGGLES_A_LATENT = 4;

/** Toggles pairs, with the parameters integrated out. `laws` are those of the occupied components. */
export function drawGraph(
  { edgeChance, isChordal }: WatchModel,
  { graph, prior }: WatchState,
  laws: readonly Wishart[],
  random: Random,
): void {
  const { size } = graph;
  const overLaws = (term: (law: Wishart) => number): number =>
    laws.reduce((sum, law) => sum + term(law), -laws.length * term(prior));
  function wholeScore(): number {
    const parts = decompose(graph);
    return overLaws((law) => logConstant(parts, law));
  }
  const logOdds = Math.log(edgeChance / (1 - edgeChance));
  let score = isChordal ? 0 : wholeScore();
  for (let move = 0; size > 1 && move < TOGGLES_A_LATENT * size; move++) {
    const i = random.integer(size);
    const j = (i + 1 + random.integer(size - 1)) % size;
    const common = commonNeighbours(graph, i, j);
    const isLocal = isLocalPair(graph, common, i, j);
    if (!isLocal && isChordal) continue;
    const sign = hasEdge(graph, i, j) ? -1 : 1;
    toggleEdge(graph, i, j);
    const gain = isLocal
      ? sign * overLaws((law) => edgeGain(law, [...common, i, j]))
      : wholeScore() - score;
    if (acceptMove(gain + sign * logOdds, random)) score += gain;
    else toggleEdge(graph, i, j);
  }
}
