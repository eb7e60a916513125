import type { Context } from "@breakline/core";
import { gram, type Matrix } from "@breakline/core-linalg";
import { identity, invertCholesky, zeros } from "@breakline/core-linalg/internal";
import { createRandom, mean as average } from "@breakline/core-stats";
import { allNodes, allPairs, emptyGraph, toggleEdge, type Graph } from "../shared/graph.js";
import { definiteFactor } from "../shared/factors.js";
import { Gaussian } from "./gaussian.js";
import { impute } from "./impute.js";
import type { Encoding } from "./latents.js";
import { hasUnknowns, scoreTable, type WatchState } from "./model.js";

const PILOT_SWEEPS = 20;
const LEAST_SHRINKAGE = 0.01;

/** The covariance is shrunk to its diagonal, the more so where rows are few. */
function pooledMoments(table: Matrix): { mean: Float64Array; covariance: Matrix } {
  const width = table.columns - 1;
  const products = gram(table).data.map((product) => product / table.rows);
  const mean = products.slice(width * (width + 1), -1);
  const kept = 1 - Math.max(LEAST_SHRINKAGE, width / (width + table.rows));
  const covariance = zeros(width, width);
  for (let i = 0; i < width; i++) {
    for (let j = 0; j < width; j++) {
      const entry = products[i * (width + 1) + j] - mean[i] * mean[j];
      covariance.data[i * width + j] = i === j ? Math.max(entry, 1e-6) : kept * entry;
    }
  }
  return { mean, covariance };
}

/** The data leave the scale of binary and nominal latents free, so it is set to 1. */
function fixScales({ latents, sources }: Encoding, table: Matrix): void {
  const { covariance } = pooledMoments(table);
  for (const { latents: group, winners } of sources) {
    const centre = winners ? 0 : latents[group[0]].cutoff;
    if (centre === undefined) continue;
    const sd = Math.sqrt(average(group.map((j) => covariance.data[j * table.columns])));
    for (const j of group) {
      for (let at = j; at < table.data.length; at += table.columns)
        table.data[at] = centre + (table.data[at] - centre) / sd;
    }
  }
}

/** The forest of the strongest clear correlations: chordal, and near the mode. */
function strongestForest({ rows: width, data }: Matrix, rows: number): Graph {
  const graph = emptyGraph(width);
  const fit = ([i, j]: readonly number[]): number =>
    data[i * width + j] ** 2 / (data[i * width + i] * data[j * width + j]);
  let trees = allNodes(width);
  for (const [i, j] of allPairs(width).sort((a, b) => fit(b) - fit(a))) {
    if (trees[i] === trees[j] || rows * fit([i, j]) < 10) continue;
    toggleEdge(graph, i, j);
    trees = trees.map((tree, _, old) => (tree === old[j] ? old[i] : tree));
  }
  return graph;
}

/** Fits one Gaussian to all rows. Every regime's prior is centred on it, with `priorRows` of weight. */
export function runPilot(
  encoding: Encoding,
  batches: number,
  priorRows: number,
  context: Context,
): WatchState {
  const random = createRandom(context.seed);
  const table = scoreTable(encoding);
  const labels = new Uint8Array(table.rows);
  for (let sweep = 0; sweep < PILOT_SWEEPS && hasUnknowns(encoding); sweep++) {
    context.progress(sweep / PILOT_SWEEPS);
    const { mean, covariance } = pooledMoments(table);
    // The scores of a nominal column's levels are collinear, so the first draws ignore dependence.
    const precision =
      sweep === 0 ? identity(mean.length) : invertCholesky(definiteFactor(covariance));
    impute(encoding, { table, labels }, [0, table.rows], [new Gaussian(mean, precision)], random);
    fixScales(encoding, table);
  }
  const { mean, covariance } = pooledMoments(table);
  const scale = { ...covariance, data: covariance.data.map((entry) => priorRows * entry) };
  const prior = { degrees: priorRows, scale, mean, meanWeight: priorRows };
  const graph = strongestForest(covariance, table.rows);
  return { table, labels, graph, changes: [], prior, lengths: { stay: batches, leave: 1 } };
}
