import type { Matrix } from "@breakline/core-linalg";
import { identity, invertCholesky } from "@breakline/core-linalg/internal";
import { meanProducts } from "@breakline/core-stats/internal";
import { allPairs } from "../shared/graph.js";
import { definiteFactor } from "../shared/factors.js";

/** For each column, its real part and, along frequency, its imaginary part. Each has unit power. */
export type Signal = readonly (readonly Float64Array[])[];

/** Values over the rows, with one variance for each part. */
export interface Path {
  readonly mean: readonly Float32Array[];
  readonly variance: Float32Array;
}

/** Entry (i, j) of the precision, for i < j: its value where the edge is on, and the chance of that. */
export interface Link extends Path {
  readonly i: number;
  readonly j: number;
  readonly on: Float32Array;
}

export interface Fit {
  readonly rows: number;
  /** 1 along time, and 2 along frequency. */
  readonly parts: number;
  readonly links: readonly Link[];
  readonly diagonal: readonly Path[];
}

/** The posterior of the precision itself, in the order of the fit's links and diagonal. */
export interface Precisions {
  readonly links: readonly Path[];
  readonly diagonal: readonly Path[];
}

export interface Settling {
  readonly iterations: number;
  readonly converged: boolean;
}

/** The mean change of an edge probability in one iteration, at which the edges have settled. */
export const SETTLED = 1e-4;
const AMPLE_ROWS_A_COLUMN = 5;

export function blankPath(rows: number, parts: number): Path {
  const mean = Array.from({ length: parts }, () => new Float32Array(rows));
  return { mean, variance: new Float32Array(rows) };
}

function pooledPrecision(signal: Signal): Matrix {
  const [width, rows] = [signal.length, signal[0][0].length];
  const covariance = identity(width);
  const ridge = rows < AMPLE_ROWS_A_COLUMN * width ? width / rows : 1e-4;
  covariance.data.forEach((entry, cell) => (covariance.data[cell] = ridge * entry));
  signal[0].forEach((_, part) => {
    const { data } = meanProducts(signal.map((column) => column[part]));
    data.forEach((entry, cell) => (covariance.data[cell] += entry));
  });
  return invertCholesky(definiteFactor(covariance));
}

/** The pooled precision at every row, with each edge on with that chance. */
export function startFit(signal: Signal, chance: number): Fit {
  const [width, parts, rows] = [signal.length, signal[0].length, signal[0][0].length];
  const { data } = pooledPrecision(signal);
  function constant(value: number, count: number): Path {
    const path = blankPath(rows, count);
    path.mean[0].fill(value);
    return path;
  }
  const links = allPairs(width).map(([i, j]) => ({
    i,
    j,
    on: new Float32Array(rows).fill(chance),
    ...constant(data[i * width + j], parts),
  }));
  return { rows, parts, links, diagonal: signal.map((_, i) => constant(data[i * width + i], 1)) };
}

/** Where an entry is exactly its value times its switch, as in the first stage. */
export function switchedPrecisions({ links, diagonal, parts }: Fit): Precisions {
  const switched = links.map(({ on, mean, variance }) => ({
    mean: mean.map((values) => values.map((value, t) => on[t] * value)),
    variance: variance.map((own, t) => {
      const square = mean[0][t] ** 2 + (parts > 1 ? mean[1][t] ** 2 : 0);
      return on[t] * (own + ((1 - on[t]) * square) / parts);
    }),
  }));
  return { links: switched, diagonal };
}
