import { invalidInput, type Context, type Series } from "@breakline/core";
import { dropConstantColumns } from "@breakline/core/internal";
import type { Matrix } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { createRandom, type Random } from "@breakline/core-stats";
import { findBasins, OUTSIDE, type Basins, type ClusterType } from "./basins.js";
import { openDensity } from "./density.js";
import { joinBasins, layOut } from "./graph.js";
import { nearestOf } from "./nearest.js";
import type { ClusterSettings } from "./options.js";
import { toSpace } from "./space.js";

const MOST_FULL_DESCENTS = 5000;
const USUAL_STARTS = 2000;

export interface SlopeCluster {
  readonly type: ClusterType;
  readonly size: number;
  /** Where its paths end, in the user's units. Null for the rows that flow away from the data. */
  readonly centre: readonly number[] | null;
  /** At the centre: the mean over the rows of exp(−d²/2), at d bandwidths from each. */
  readonly density: number;
  /** For drawing: the centre in a plane whose unit is the bandwidth. */
  readonly position: readonly [x: number, y: number] | null;
}

export interface Clusters {
  /** The coordinates of each centre. */
  readonly columns: readonly string[];
  readonly bandwidth: number;
  /** Robust, then boundary, then outlier clusters; the largest of each first. */
  readonly clusters: readonly SlopeCluster[];
  /** The clusters that touch, by their places in `clusters`. */
  readonly edges: readonly (readonly [robust: number, boundary: number])[];
}

export interface ClusteredRows extends Clusters {
  readonly labels: Int32Array;
  readonly densities: Float64Array;
}

/** At most `count` of the items, in their own order. */
function subsample(items: Int32Array, count: number, random: Random): Int32Array {
  if (items.length <= count) return items;
  const chosen = random.permutation(items.length).slice(0, count).sort();
  return chosen.map((i) => items[i]);
}

/** The rows that make the density, sorted so that nothing depends on the order in which they came. */
function chooseSupport(
  points: Matrix,
  count: number,
  random: Random,
  context: Context,
): Int32Array {
  const { rows, columns, data } = points;
  function compare(first: number, second: number): number {
    let gap = 0;
    for (let j = 0; j < columns && gap === 0; j++) {
      gap = data[first * columns + j] - data[second * columns + j];
    }
    return gap;
  }
  const all = new Int32Array(rows).map((_, row) => row);
  const support = subsample(all, count, random).sort(compare);
  const repeats = support.filter((row, i) => i > 0 && compare(row, support[i - 1]) === 0);
  if (2 * repeats.length > support.length) {
    context.warn("ties", "Most rows repeat another, so clusters may only mirror the rounding.");
  }
  return support;
}

/** Each row's basin and mass. A row that was no start has those of its nearest start. */
function spreadLabels(
  points: Matrix,
  starts: readonly Float64Array[],
  { destinations, labels: basins, masses: known }: Basins,
  assign: ClusterSettings["assign"],
  context: Context,
): { labels: Int32Array; masses: Float64Array } {
  const nearestStart = nearestOf(starts);
  const isByDestination = assign === "destination" && destinations.length > 0;
  const nearestEnd = isByDestination && nearestOf(destinations.map(({ place }) => place));
  const labels = new Int32Array(points.rows);
  const masses = new Float64Array(points.rows);
  for (let row = 0; row < points.rows; row++) {
    if (row % 4096 === 0) context.progress(row / points.rows);
    const point = rowOf(points, row);
    const start = nearestStart(point);
    labels[row] = nearestEnd ? nearestEnd(point) : basins[start];
    masses[row] = known[start];
  }
  return { labels, masses };
}

function identicalRows({ rows, columns }: Series): ClusteredRows {
  const centre = columns.map(({ values }) => values[0]);
  return {
    columns: columns.map(({ name }) => name),
    bandwidth: 0,
    clusters: [{ type: "robust", size: rows, centre, density: 1, position: [0, 0] }],
    edges: [],
    labels: new Int32Array(rows),
    densities: new Float64Array(rows).fill(1),
  };
}

/** The basins that hold rows, in the order of the result. */
function orderBasins({ destinations }: Basins, sizes: ReadonlyMap<number, number>): number[] {
  const rank = (basin: number): number =>
    ["robust", "boundary", "outlier", undefined].indexOf(destinations[basin]?.type);
  const bySize = [...sizes].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  return bySize.map(([basin]) => basin).sort((a, b) => rank(a) - rank(b));
}

export function clusterRows(
  all: Series,
  settings: ClusterSettings,
  context: Context,
): ClusteredRows {
  if (all.rows === 0) throw invalidInput("There are no rows to cluster.");
  const series = dropConstantColumns(all);
  for (const { code, message } of series.warnings ?? []) context.warn(code, message);
  if (series.columns.length === 0) return identicalRows(all);

  const { points, bandwidth, restore } = toSpace(series, settings, context);
  const pointsAt = (rows: Int32Array): Float64Array[] => Array.from(rows, (i) => rowOf(points, i));
  const random = createRandom(context.seed);
  const support = chooseSupport(points, settings.sampleSize, random, context);
  const usual = support.length <= MOST_FULL_DESCENTS ? support.length : USUAL_STARTS;
  const starts = pointsAt(subsample(support, settings.starts ?? usual, random));
  const density = openDensity(pointsAt(support));
  const basins = findBasins(density, starts, settings, context.within(0, 0.8));
  density.release();
  const found = spreadLabels(points, starts, basins, settings.assign, context.within(0.8, 1));

  const sizes = new Map<number, number>();
  for (const basin of found.labels) sizes.set(basin, (sizes.get(basin) ?? 0) + 1);
  const order = orderBasins(basins, sizes);
  const places = new Map(order.map((basin, place) => [basin, place]));
  const placeOf = (basin: number): number => places.get(basin) ?? -1;
  const positions = layOut(basins.destinations.map(({ place }) => place));
  return {
    columns: series.columns.map(({ name }) => name),
    bandwidth,
    clusters: order.map((basin): SlopeCluster => {
      const size = sizes.get(basin) ?? 0;
      if (basin === OUTSIDE)
        return { type: "outlier", size, centre: null, density: 0, position: null };
      const { type, place, mass } = basins.destinations[basin];
      const position = positions[basin];
      return { type, size, centre: restore(place), density: mass / support.length, position };
    }),
    edges: joinBasins(basins, starts)
      .map(([robust, boundary]) => [placeOf(robust), placeOf(boundary)] as const)
      .filter((edge) => !edge.includes(-1)),
    labels: found.labels.map(placeOf),
    densities: found.masses.map((mass) => mass / support.length),
  };
}
