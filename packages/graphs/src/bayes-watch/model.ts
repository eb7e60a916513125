import { gram, type Matrix } from "@breakline/core-linalg";
import { rowRange, zeros } from "@breakline/core-linalg/internal";
import { logBeta, type Cells } from "@breakline/core-stats/internal";
import type { Graph } from "../shared/graph.js";
import type { Gaussian, Moments, NormalWishart } from "./gaussian.js";
import type { Encoding } from "./latents.js";

export interface WatchModel extends Encoding {
  readonly batches: Cells;
  readonly components: number;
  /** The sticks of a mixture are Beta(1, concentration). */
  readonly concentration: number;
  readonly edgeChance: number;
  readonly isChordal: boolean;
  readonly learnPrior: boolean;
  /** Where chains start, with no change. A learned prior has its expected values here. */
  readonly start: WatchState;
}

/** Each regime's chance to last another batch is Beta(stay, leave). */
export interface LengthPrior {
  readonly stay: number;
  readonly leave: number;
}

export interface WatchState {
  /** Each row's latents, and then a 1. */
  readonly table: Matrix;
  /** Each row's component. */
  readonly labels: Uint8Array;
  readonly graph: Graph;
  /** The first batches of the regimes after the first. */
  changes: number[];
  prior: NormalWishart;
  lengths: LengthPrior;
}

/** One regime's parameters. */
export interface Mixture {
  readonly gaussians: readonly Gaussian[];
  readonly logWeights: readonly number[];
}

export function hasUnknowns({ latents, sources }: Encoding): boolean {
  return latents.some(({ range }) => range) || sources.some(({ winners }) => winners);
}

export function scoreTable({ latents }: Encoding): Matrix {
  const table = zeros(latents[0].scores.length, latents.length + 1);
  table.data.fill(1);
  latents.forEach(({ scores }, j) =>
    scores.forEach((score, row) => (table.data[row * table.columns + j] = score)),
  );
  return table;
}

export function momentsOfRows(table: Matrix, rows: readonly number[]): Moments {
  const { columns, data } = table;
  const picked = zeros(rows.length, columns);
  rows.forEach((row, k) => {
    for (let j = 0; j < columns; j++) picked.data[k * columns + j] = data[row * columns + j];
  });
  return rows.length > 0 ? gram(picked).data : new Float64Array(columns * columns);
}

export function rowsLabelled(
  labels: Uint8Array,
  start: number,
  end: number,
  ...wanted: number[]
): number[] {
  const rows: number[] = [];
  for (let row = start; row < end; row++) if (wanted.includes(labels[row])) rows.push(row);
  return rows;
}

/** For each component, the moments of the first b batches, for every b. */
export function sumBatches(
  { batches, components }: WatchModel,
  { table, labels }: WatchState,
): Moments[][] {
  return Array.from({ length: components }, (_, component) => {
    const sums: Moments[] = [new Float64Array(table.columns ** 2)];
    for (let batch = 0; batch < batches.count; batch++) {
      const [start, end] = [batches.edges[batch], batches.edges[batch + 1]];
      const own =
        components === 1
          ? gram(rowRange(table, start, end)).data
          : momentsOfRows(table, rowsLabelled(labels, start, end, component));
      for (let cell = 0; cell < own.length; cell++) own[cell] += sums[batch][cell];
      sums.push(own);
    }
    return sums;
  });
}

export function momentsBetween(
  sums: readonly Moments[],
  start: number,
  end: number,
  out: Moments = new Float64Array(sums[0].length),
): Moments {
  const [before, after] = [sums[start], sums[end]];
  for (let cell = 0; cell < out.length; cell++) out[cell] = after[cell] - before[cell];
  return out;
}

/** Of a regime of that many batches, with its chance of lasting integrated out. */
export function logLengthPrior(
  { stay, leave }: LengthPrior,
  batches: number,
  isLast: boolean,
): number {
  return logBeta(stay + batches - 1, isLast ? leave : leave + 1) - logBeta(stay, leave);
}

/** Of a regime's labels, from each component's count, with the sticks integrated out. */
export function logLabelPrior(counts: readonly number[], concentration: number): number {
  let [total, later] = [0, counts[counts.length - 1]];
  for (let component = counts.length - 2; component >= 0; component--) {
    if (counts[component] + later > 0)
      total += logBeta(1 + counts[component], concentration + later) + Math.log(concentration);
    later += counts[component];
  }
  return total;
}
