import type { Matrix } from "@breakline/core-linalg";
import { evenCells, indexOfLargest, prefixSums, sum } from "@breakline/core-stats/internal";
import { DenseChain } from "../boundaries/dense-chain.js";
import { Mixture, type Pull } from "./mixture.js";
import type { Blocks, KernelSpace } from "./space.js";

export interface Problem {
  readonly data: Matrix;
  readonly space: KernelSpace;
  /** A segment scores minus its discrepancy over this. */
  readonly temperature: number;
  readonly components: number;
  readonly tick: () => void;
}

type SpanVisitor = (start: number, end: number, probability: number) => void;
type Discrepancy = (start: number, end: number) => number;

const STEPS_AN_ITERATION = 3;
const SEGMENT_ITERATIONS = 30;
const LEAST_SQUARED_DISCREPANCY = 1e-12;

/** A segment's length times the MMD between its rows and a distribution. It is not squared. */
export function discrepancy(
  within: number,
  similarity: number,
  length: number,
  self: number,
): number {
  if (length === 0) return 0;
  const squared = within - length * (2 * similarity - length * self);
  return Math.sqrt(squared > LEAST_SQUARED_DISCREPANCY ? squared : LEAST_SQUARED_DISCREPANCY);
}

/** Returns the discrepancy between the mixture and the rows from one edge to another. */
export function discrepancyOf(mixture: Mixture, space: KernelSpace, blocks: Blocks): Discrepancy {
  const { edges } = blocks;
  const totals = prefixSums(mixture.average((component) => blocks.similarities(component)));
  const self = mixture.selfSimilarity(space);
  return (i, j) =>
    discrepancy(blocks.within(i, j), totals[j] - totals[i], edges[j] - edges[i], self);
}

/** What the gradient of the expected score needs to know of the spans that a regime may cover. */
export function pullOf(
  { edges }: Blocks,
  measure: Discrepancy,
  temperature: number,
  forEachSpan: (visit: SpanVisitor) => void,
): Pull {
  const steps = new Float64Array(edges.length);
  let selfWeight = 0;
  forEachSpan((start, end, probability) => {
    if (start === end) return;
    const length = edges[end] - edges[start];
    const weight = (probability * length) / (measure(start, end) * temperature);
    steps[start] += weight;
    steps[end] -= weight;
    selfWeight += weight * length;
  });
  const blockWeights = prefixSums(steps).slice(1, -1);
  return { blockWeights: blockWeights.map((weight) => (weight > 1e-9 ? weight : 0)), selfWeight };
}

function improve(mixture: Mixture, space: KernelSpace, blocks: Blocks, pull: Pull): void {
  for (let step = 0; step < STEPS_AN_ITERATION; step++) {
    mixture.climb(mixture.gradient(space, blocks, pull));
  }
}

/** Alternates messages over the blocks' edges with gradient steps on the regimes. */
export function fitBoundaries(
  { data, space, temperature, components, tick }: Problem,
  blocks: Blocks,
  boundaries: number,
  { learningRate, maxIterations }: { learningRate: number; maxIterations: number },
): { modes: number[]; trace: number[] } {
  const chain = new DenseChain(blocks.edges.length - 1, boundaries);
  const starts = evenCells(data.rows, boundaries + 1).edges;
  const mixtures = Array.from(
    starts.subarray(1),
    (end, k) => new Mixture(data, starts[k], end, components),
  );
  const trace: number[] = [];
  for (;;) {
    tick();
    const measures = mixtures.map((mixture) => discrepancyOf(mixture, space, blocks));
    const fit = chain.infer((k, start, end) => -measures[k](start, end) / temperature);
    trace.push(fit - sum(mixtures.map((mixture) => mixture.divergence())));
    if (trace.length === maxIterations)
      return { modes: chain.marginals.map(indexOfLargest), trace };
    mixtures.forEach((mixture, k) => {
      const pull = pullOf(blocks, measures[k], temperature, (visit) => chain.forEachSpan(k, visit));
      improve(mixture, space, blocks, pull);
    });
    chain.learn(learningRate);
  }
}

/** The distribution of each segment between the points, now that those are fixed. */
export function fitSegments(problem: Problem, points: readonly number[]): Mixture[] {
  const { data, space } = problem;
  const blocks = space.blocks([0, ...points, data.rows]);
  return blocks.edges.slice(1).map((end, k) => {
    problem.tick();
    const start = blocks.edges[k];
    const mixture = new Mixture(data, start, end, problem.components);
    for (let iteration = 0; iteration < SEGMENT_ITERATIONS; iteration++) {
      const measure = discrepancyOf(mixture, space, blocks);
      const pull = pullOf(blocks, measure, problem.temperature, (visit) => visit(k, k + 1, 1));
      improve(mixture, space, blocks, pull);
    }
    return mixture;
  });
}
