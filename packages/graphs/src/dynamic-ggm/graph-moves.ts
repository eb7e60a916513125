import type { Random } from "@breakline/core-stats";
import { acceptMove } from "@breakline/core-stats/internal";
import { decompose } from "../shared/decompose.js";
import { edgeGain, identityEdgeGain } from "../shared/g-wishart.js";
import { allNodes, commonNeighbours, hasEdge, isLocalPair } from "../shared/graph.js";
import { neighboursOf, toggleEdge, type Graph, type Pair } from "../shared/graph.js";
import { logEvidence, type GgmModel } from "./model.js";
import type { GraphSegment } from "./segments.js";

const SWAP_CHANCE = 0.3;
/** A guess is trusted only this far, in logs, so that a wrong one cannot block a move. */
const MOST_TRUST = 3.5;

const logit = (chance: number): number => Math.log(chance / (1 - chance));

/** All the segments, those on one side of a change, or any run: a third of the time each. */
function pickRun(count: number, random: Random): [first: number, last: number] {
  const [a, b] = [random.integer(count), random.integer(count)];
  const kind = random.integer(6);
  if (kind < 2) return [0, count - 1];
  if (kind < 4) return kind === 2 ? [0, a] : [a, count - 1];
  return [Math.min(a, b), Math.max(a, b)];
}

/** One pair, or an edge and a non-edge at one node. Either proposal is its own reverse. */
function pickToggles(graph: Graph, random: Random): Pair[] {
  const node = random.integer(graph.size);
  if (random.uniform() > SWAP_CHANCE) {
    return [[node, (node + 1 + random.integer(graph.size - 1)) % graph.size]];
  }
  const joined = neighboursOf(graph, node);
  const apart = allNodes(graph.size).filter(
    (other) => other !== node && !hasEdge(graph, node, other),
  );
  if (joined.length === 0 || apart.length === 0) return [];
  return [joined, apart].map((nodes) => [node, nodes[random.integer(nodes.length)]]);
}

/** Only the two ends of a run that toggles together feel the prior. */
function priorGain(
  model: GgmModel,
  segments: GraphSegment[],
  first: number,
  last: number,
  [i, j]: Pair,
): number {
  const has = (at: number): boolean => at >= 0 && hasEdge(segments[at].graph, i, j);
  const gainAt = (at: number): number =>
    (has(at) === has(at - 1) ? 1 : -1) * logit(at === 0 ? model.edgeChance : model.flipChance);
  return gainAt(first) + (last + 1 < segments.length ? gainAt(last + 1) : 0);
}

/** The evidence gained by a toggle: exact for a local pair, else guessed from all its neighbours. */
function toggleGain(
  model: GgmModel,
  { graph, law }: GraphSegment,
  [i, j]: Pair,
): { gain: number; isExact: boolean } {
  let given = commonNeighbours(graph, i, j);
  const common = given.length;
  const isExact = isLocalPair(graph, given, i, j);
  if (!isExact) {
    given = [];
    for (let k = 0; k < graph.size; k++) {
      if (k !== i && k !== j && (hasEdge(graph, i, k) || hasEdge(graph, j, k))) given.push(k);
    }
  }
  given.push(i, j);
  const gain = edgeGain(law, given, common) - identityEdgeGain(model.degrees, common);
  return { gain: hasEdge(graph, i, j) ? -gain : gain, isExact };
}

/**
 * Toggles one or two pairs over a run of segments. Acceptance is delayed: the
 * move must first pass on a cheap guess of its ratio, and then on the guess's error.
 */
export function moveGraphs(model: GgmModel, segments: GraphSegment[], random: Random): void {
  const [first, last] = pickRun(segments.length, random);
  const run = segments.slice(first, last + 1);
  const toggles = pickToggles(run[0].graph, random);
  if (toggles.length === 0) return;
  const scores = run.map(({ score }) => score);
  const isGuessed = run.map(() => false);
  let prior = 0;
  for (const pair of toggles) {
    prior += priorGain(model, segments, first, last, pair);
    run.forEach((segment, k) => {
      const { gain, isExact } = toggleGain(model, segment, pair);
      scores[k] += gain;
      isGuessed[k] ||= !isExact;
      toggleEdge(segment.graph, pair[0], pair[1]);
    });
  }
  const logRatio = (): number => run.reduce((sum, { score }, k) => sum + scores[k] - score, prior);
  const trust = isGuessed.includes(true) ? MOST_TRUST : Infinity;
  const guess = Math.max(-trust, Math.min(trust, logRatio()));
  if (acceptMove(guess, random)) {
    const parts = run.map(({ graph, law }, k) => {
      if (!isGuessed[k]) return undefined;
      const decomposed = decompose(graph);
      scores[k] = logEvidence(model, decomposed, law);
      return decomposed;
    });
    if (acceptMove(logRatio() - guess, random)) {
      run.forEach((segment, k) => Object.assign(segment, { score: scores[k], parts: parts[k] }));
      return;
    }
  }
  for (const [i, j] of toggles) for (const { graph } of run) toggleEdge(graph, i, j);
}
