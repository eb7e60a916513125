import { segmentBounds, type Task } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { invertCholesky, zeros } from "@breakline/core-linalg/internal";
import { createRandom, type Random } from "@breakline/core-stats";
import type { ChainInput, ChainOutput } from "@breakline/core-stats/internal";
import { decompose } from "../shared/decompose.js";
import { drawPrecision } from "../shared/draw-precision.js";
import type { ChangeDraws } from "../shared/draws.js";
import { copyGraph, countEdges, type Graph } from "../shared/graph.js";
import { definiteFactor } from "../shared/factors.js";
import { ChangeMoves } from "./change-moves.js";
import { moveGraphs } from "./graph-moves.js";
import type { GgmModel } from "./model.js";
import { logPosterior, scoreSegment, type GraphSegment } from "./segments.js";
import type { Start } from "./start.js";

export interface DirectModel extends GgmModel {
  readonly start: Start;
}

export interface GgmState {
  readonly changes: readonly number[];
  readonly graphs: readonly Graph[];
}

export interface ChangeStretch<State = GgmState> extends ChainOutput<State> {
  readonly draws: ChangeDraws;
}

/** A segment's posterior means. */
export interface GraphMeans {
  readonly edges: Matrix;
  readonly precision: Matrix;
  readonly covariance: Matrix;
}

const BIRTHS_OR_DEATHS = 6;
const PRECISION_DRAWS = 100;

function restore(model: GgmModel, { changes, graphs }: GgmState): GraphSegment[] {
  return segmentBounds(changes, model.rows).map(([start, end], i) =>
    scoreSegment(model, start, end, { graph: copyGraph(graphs[i]) }),
  );
}

function sweepGraphs(model: GgmModel, segments: GraphSegment[], random: Random): void {
  const pairs = (model.width * (model.width - 1)) / 2;
  for (let move = 0; move < pairs + segments.length; move++) moveGraphs(model, segments, random);
}

/** Samples the changes and the graphs together. */
export const directChain: Task<ChainInput<DirectModel, GgmState>, ChangeStretch> = {
  id: "dynamic-ggm/direct",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const random = createRandom(seed);
    const { graph, changes, proposal } = model.start;
    const fresh = { changes: changes[index], graphs: [0, ...changes[index]].map(() => graph) };
    const segments = restore(model, states?.[index] ?? fresh);
    const moves = new ChangeMoves(model, segments, proposal, random);
    const current = (): number[] => segments.slice(1).map(({ start }) => start);
    const traces = [0, 1, 2].map(() => new Float64Array(sweeps - burnIn));
    const draws: number[][] = [];
    for (let sweep = 0; sweep < sweeps; sweep++) {
      progress(sweep / sweeps);
      sweepGraphs(model, segments, random);
      for (let move = 0; move < BIRTHS_OR_DEATHS; move++) moves.birthOrDeath();
      for (let at = 1; at < segments.length; at++) moves.shift(at);
      if (sweep < burnIn) continue;
      traces[0][draws.length] = segments.length - 1;
      traces[1][draws.length] = countEdges(segments[0].graph);
      traces[2][draws.length] = logPosterior(model, segments);
      draws.push(current());
    }
    const graphs = segments.map((segment) => segment.graph);
    return { state: { changes: current(), graphs }, traces, draws };
  },
};

function addInto({ data }: Matrix, values: ArrayLike<number>, share: number): void {
  for (let i = 0; i < data.length; i++) data[i] += share * values[i];
}

/** Samples the graphs and precisions with the changes held fixed. Chain i starts from state i. */
export const graphChain: Task<Required<ChainInput<GgmModel, GgmState>>, GraphMeans[]> = {
  id: "dynamic-ggm/graphs",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const random = createRandom(seed);
    const segments = restore(model, states[index]);
    const blank = (): Matrix => zeros(model.width, model.width);
    const means = segments.map(() => ({ edges: blank(), precision: blank(), covariance: blank() }));
    const kept = sweeps - burnIn;
    const thinning = Math.ceil(kept / PRECISION_DRAWS);
    const share = 1 / Math.ceil(kept / thinning);
    for (let sweep = 0; sweep < sweeps; sweep++) {
      progress(sweep / sweeps);
      sweepGraphs(model, segments, random);
      if (sweep < burnIn) continue;
      segments.forEach(({ graph, law, parts }, i) => {
        addInto(means[i].edges, graph.adjacent, 1 / kept);
        if ((sweep - burnIn) % thinning !== 0) return;
        const precision = drawPrecision(parts ?? decompose(graph), law, random);
        addInto(means[i].precision, precision.data, share);
        addInto(means[i].covariance, invertCholesky(definiteFactor(precision)).data, share);
      });
    }
    return means;
  },
};

export function poolMeans(chains: readonly GraphMeans[][]): GraphMeans[] {
  return chains[0].map(({ edges: { rows } }, segment) => {
    const [edges, precision, covariance] = (["edges", "precision", "covariance"] as const).map(
      (key) => {
        const pooled = zeros(rows, rows);
        for (const chain of chains) addInto(pooled, chain[segment][key].data, 1 / chains.length);
        return pooled;
      },
    );
    // Sums of equal shares can pass 1 by rounding.
    return {
      edges: { ...edges, data: edges.data.map((share) => Math.min(1, share)) },
      precision,
      covariance,
    };
  });
}
