import { segmentBounds, type Task } from "@breakline/core";
import { rowOf, zeros } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import type { ChainInput, ChainOutput } from "@breakline/core-stats/internal";
import { decompose } from "../shared/decompose.js";
import type { ChangeDraws } from "../shared/draws.js";
import { countEdges } from "../shared/graph.js";
import { Segmentations } from "../shared/segmentations.js";
import { regimeWeight } from "./draw-changes.js";
import { scorerOf } from "./gaussian.js";
import { compareShapes, shapeOf, type Distances } from "./hellinger.js";
import { scoreTable, sumBatches, type WatchModel, type WatchState } from "./model.js";
import { WatchSampler } from "./sampler.js";

export interface WatchStretch extends ChainOutput<WatchState> {
  readonly draws: ChangeDraws;
  /** Summed over the kept sweeps: each batch's probability of a change, and the graph. */
  readonly chances: Float64Array;
  readonly edges: Float64Array;
  /** At each kept sweep. The graph mixes more slowly than the changes, and is judged apart. */
  readonly edgeCounts: Float64Array;
}

/** Two chains' agreement means more if one starts with the changes that the plain scores suggest. */
function suggestChanges(model: WatchModel, tick: () => void): Segmentations {
  const { start } = model;
  const sums = sumBatches(model, { ...start, table: scoreTable(model) });
  const weight = regimeWeight(
    model,
    sums,
    scorerOf(start.prior, decompose(start.graph)),
    start.lengths,
  );
  return new Segmentations(model.batches.count, weight, { onEnd: tick });
}

export const watchChain: Task<ChainInput<WatchModel, WatchState>, WatchStretch> = {
  id: "bayes-watch/chain",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const random = createRandom(seed);
    const state = structuredClone(states?.[index] ?? model.start);
    if (!states && index % 2 === 1)
      state.changes = suggestChanges(model, () => progress(0)).draw(random);
    const sampler = new WatchSampler(model, state, random);
    const [counts, edgeCounts] = [0, 1].map(() => new Float64Array(sweeps - burnIn));
    const [chances, edges] = [sampler.chances, state.graph.adjacent].map(
      ({ length }) => new Float64Array(length),
    );
    const draws: number[][] = [];
    for (let sweep = 0; sweep < sweeps; sweep++) {
      progress(sweep / sweeps);
      sampler.sweep();
      if (sweep < burnIn) continue;
      counts[draws.length] = state.changes.length;
      edgeCounts[draws.length] = countEdges(state.graph);
      draws.push(state.changes);
      sampler.chances.forEach((chance, batch) => (chances[batch] += chance));
      state.graph.adjacent.forEach((isOn, cell) => (edges[cell] += isOn));
    }
    return { state, traces: [counts], draws, chances, edges, edgeCounts };
  },
};

/** With the changes held fixed: for each kept sweep, the distances across each change. */
export const faultChain: Task<Required<ChainInput<WatchModel, WatchState>>, Distances[][]> = {
  id: "bayes-watch/faults",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const sampler = new WatchSampler(model, structuredClone(states[index]), createRandom(seed));
    const groups = model.sources.map(({ latents }) => latents);
    const draws: Distances[][] = [];
    for (let sweep = 0; sweep < sweeps; sweep++) {
      progress(sweep / sweeps);
      sampler.sweep(true);
      if (sweep < burnIn) continue;
      const shapes = sampler.mixtures.map(shapeOf);
      draws.push(shapes.slice(1).map((after, i) => compareShapes(shapes[i], after, groups)));
    }
    return draws;
  },
};

/** The model of the table whose row i is this one's row `order[i]`. */
function reorder(model: WatchModel, order: Int32Array): WatchModel {
  const take = (values: Float64Array): Float64Array => values.map((_, row) => values[order[row]]);
  const table = zeros(order.length, model.start.table.columns);
  order.forEach((from, row) => rowOf(table, row).set(rowOf(model.start.table, from)));
  return {
    ...model,
    latents: model.latents.map(({ scores, range, ...rest }) => ({
      ...rest,
      scores: take(scores),
      range: range && { low: take(range.low), high: take(range.high) },
    })),
    sources: model.sources.map((source) => ({
      ...source,
      winners: source.winners && take(source.winners),
    })),
    start: { ...model.start, table },
  };
}

/** Refits the table with each regime's rows shuffled, and returns each batch's probability of a change. */
export const shuffleChain: Task<
  ChainInput<WatchModel, never> & { readonly changes: readonly number[] },
  Float64Array
> = {
  id: "bayes-watch/shuffle",
  run({ model, changes, sweeps, burnIn }, slot) {
    const { count, edges } = model.batches;
    const order = new Int32Array(edges[count]).map((_, row) => row);
    const random = createRandom(slot.seed + 1);
    for (const [first, end] of segmentBounds(changes, count))
      random.shuffle(order.subarray(edges[first], edges[end]));
    const { chances } = watchChain.run({ model: reorder(model, order), sweeps, burnIn }, slot);
    return chances.map((total) => total / (sweeps - burnIn));
  },
};
