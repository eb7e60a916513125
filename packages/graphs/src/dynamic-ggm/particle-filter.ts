import { segmentBounds } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { acceptMove, logSumExp } from "@breakline/core-stats/internal";
import { decompose } from "../shared/decompose.js";
import { allPairs, copyGraph, countDifferences, emptyGraph } from "../shared/graph.js";
import { toggleEdge, type Graph, type Pair } from "../shared/graph.js";
import { logEvidence, pickPairs, segmentLaw, type GgmModel } from "./model.js";

export interface ParticleModel extends GgmModel {
  readonly particles: number;
  readonly mutations: number;
}

interface Particle {
  /** The graph of the segment before; empty for the first. */
  readonly parent: Graph;
  readonly graph: Graph;
  readonly score: number;
}

type Score = (graph: Graph) => number;

const MUTATION_FLIPS_A_NODE = 0.1;
const MOST_SCORES_KEPT = 200_000;
const BISECTIONS = 20;

function effectiveShare(logWeights: Float64Array): number {
  const doubled = logWeights.map((logWeight) => 2 * logWeight);
  return Math.exp(2 * logSumExp(logWeights) - logSumExp(doubled)) / logWeights.length;
}

/** The paper's tempered particle filter, an unbiased estimate of the likelihood of the changes. */
export class ParticleFilter {
  private readonly model: ParticleModel;
  private readonly random: Random;
  private readonly pairs: Pair[];
  private readonly known = new Map<string, number>();

  constructor(model: ParticleModel, random: Random) {
    this.model = model;
    this.random = random;
    this.pairs = allPairs(model.width);
  }

  /** Temperatures come from a pilot run, as choosing them on the way would bias the estimate. */
  logLikelihood(changes: readonly number[], tick: () => void): number {
    const bounds = segmentBounds(changes, this.model.rows);
    const scores = bounds.map(([start, end]) => this.scorer(start, end));
    const ladders = bounds.map((): number[] => []);
    this.filter(scores, ladders, tick);
    return this.filter(scores, ladders, tick);
  }

  /** Fills in the ladders of temperatures where they are empty. */
  private filter(scores: Score[], ladders: number[][], tick: () => void): number {
    const { model, random } = this;
    const none = emptyGraph(model.width);
    let swarm = new Array<Particle>(model.particles).fill({ parent: none, graph: none, score: 0 });
    const logWeights = new Float64Array(model.particles);
    const logMeanWeight = (): number => logSumExp(logWeights) - Math.log(model.particles);
    let total = 0;
    scores.forEach((score, segment) => {
      const chance = segment === 0 ? model.edgeChance : model.flipChance;
      swarm = swarm.map(({ graph: parent }) => {
        const graph = this.flipped(parent, chance);
        return { parent, graph, score: score(graph) };
      });
      const ladder = ladders[segment];
      for (let rung = 0, heat = 0; heat < 1; heat = ladder[rung++]) {
        tick();
        ladder[rung] ??= nextTemperature(heat, swarm, logWeights);
        swarm.forEach((particle, k) => (logWeights[k] += (ladder[rung] - heat) * particle.score));
        if (effectiveShare(logWeights) >= 0.5) continue;
        const level = logMeanWeight();
        total += level;
        const weights = logWeights.map((logWeight) => Math.exp(logWeight - level));
        swarm = swarm.map((_, __, old) =>
          this.mutate(old[random.categorical(weights)], score, ladder[rung], chance),
        );
        logWeights.fill(0);
      }
    });
    return total + logMeanWeight();
  }

  private mutate(particle: Particle, score: Score, heat: number, chance: number): Particle {
    const { parent } = particle;
    const flipChance = (2 * MUTATION_FLIPS_A_NODE) / (this.model.width - 1);
    let current = particle;
    for (let step = 0; step < this.model.mutations; step++) {
      const graph = this.flipped(current.graph, flipChance);
      if (graph === current.graph) continue;
      const proposed = { parent, graph, score: score(graph) };
      const further = countDifferences(parent, graph) - countDifferences(parent, current.graph);
      const logRatio =
        heat * (proposed.score - current.score) + further * Math.log(chance / (1 - chance));
      if (acceptMove(logRatio, this.random)) current = proposed;
    }
    return current;
  }

  private flipped(graph: Graph, chance: number): Graph {
    const picked = pickPairs(this.pairs, chance, this.random);
    const result = picked.length > 0 ? copyGraph(graph) : graph;
    for (const [i, j] of picked) toggleEdge(result, i, j);
    return result;
  }

  private scorer(start: number, end: number): Score {
    const { model, known, pairs } = this;
    const law = segmentLaw(model, start, end);
    return (graph) => {
      // Row numbers fit in 16 bits.
      const words = [start, end];
      pairs.forEach(
        ([i, j], k) => (words[2 + (k >> 4)] |= graph.adjacent[i * graph.size + j] << (k & 15)),
      );
      const key = String.fromCharCode(...words);
      if (known.size > MOST_SCORES_KEPT) known.clear();
      const score = known.get(key) ?? logEvidence(model, decompose(graph), law);
      known.set(key, score);
      return score;
    };
  }
}

/** Just past the temperature at which half the effective sample is left, or 1. */
function nextTemperature(
  heat: number,
  swarm: readonly Particle[],
  logWeights: Float64Array,
): number {
  const holds = (next: number): boolean =>
    effectiveShare(logWeights.map((logWeight, k) => logWeight + (next - heat) * swarm[k].score)) >=
    0.5;
  if (holds(1)) return 1;
  let [low, high] = [heat, 1];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return high;
}
