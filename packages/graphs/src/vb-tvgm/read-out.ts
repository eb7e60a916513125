import { originalRow, type Panel, type Series } from "@breakline/core";
import { toRows } from "@breakline/core-linalg";
import { zeros } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { evenCells, overUserRows } from "@breakline/core-stats/internal";
import { inUnits, selectEdges, type Edge, type SegmentGraph } from "../shared/edges.js";
import type { Band } from "../spectral/bands.js";
import type { Fit, Path, Precisions } from "./fit.js";
import { runsOn } from "./switches.js";

/** An edge that is on somewhere. */
export interface EdgeRuns {
  readonly from: number;
  readonly to: number;
  /** Rows or frequencies, both ends included. */
  readonly runs: readonly (readonly [low: number, high: number])[];
}

/** One entry of the precision at every row, or of the whitened inverse spectrum at every frequency. */
export interface EntryPath {
  readonly from: number;
  readonly to: number;
  /** Absent on the diagonal. */
  readonly probability?: ArrayLike<number>;
  readonly mean: ArrayLike<number>;
  readonly imaginary?: ArrayLike<number>;
  readonly variance: ArrayLike<number>;
}

export interface BandGraph {
  readonly band: Band;
  /** The pairs that are on anywhere in the band, with their highest probability and their `share` of it. */
  readonly edges: readonly (Edge & { readonly share: number })[];
}

const MOST_POINTS_DRAWN = 400;
const MOST_LANES = 40;

export function edgeRuns({ links }: Fit, place: (row: number) => number): EdgeRuns[] {
  return links
    .map(({ i, j, on }) => ({
      from: i,
      to: j,
      runs: runsOn(on).map(([low, high]) => [place(low), place(high)] as const),
    }))
    .filter(({ runs }) => runs.length > 0);
}

/** From the means over the rows `[start, end)`. */
export function segmentGraph(
  fit: Fit,
  precisions: Precisions,
  [start, end]: readonly number[],
  scales: readonly number[],
): SegmentGraph {
  const width = scales.length;
  const [probabilities, precision] = [zeros(width, width), zeros(width, width)];
  const average = (values: Float32Array): number => mean(values.subarray(start, end));
  precisions.diagonal.forEach((path, i) => (precision.data[i * width + i] = average(path.mean[0])));
  fit.links.forEach(({ i, j, on }, k) => {
    probabilities.data[i * width + j] = probabilities.data[j * width + i] = average(on);
    precision.data[i * width + j] = precision.data[j * width + i] = average(
      precisions.links[k].mean[0],
    );
  });
  return {
    edges: selectEdges(probabilities, precision),
    edgeProbabilities: toRows(probabilities),
    precision: inUnits(
      precision,
      scales.map((scale) => 1 / scale),
    ),
  };
}

export function bandGraph({ links }: Fit, band: Band, frequencies: Float64Array): BandGraph {
  const edges = links.flatMap(({ i, j, on }) => {
    const inside = on.filter((_, k) => band[0] <= frequencies[k] && frequencies[k] <= band[1]);
    const probability = inside.reduce((most, chance) => Math.max(most, chance), 0);
    const share = inside.filter((chance) => chance > 0.5).length / inside.length;
    return probability > 0.5 ? [{ from: i, to: j, probability, share }] : [];
  });
  return { band, edges };
}

/** Along time, they are in the units of `series`, over the user's rows. */
export function entryPaths(
  fit: Fit,
  precisions: Precisions,
  time?: { series: Series; scales: readonly number[] },
): EntryPath[] {
  function convert(values: Float32Array, unit: number): Float64Array {
    const scaled = Float64Array.from(values).map((value) => value / unit);
    return time ? overUserRows(scaled, time.series, NaN) : scaled;
  }
  function describe(from: number, to: number, path: Path, on?: Float32Array): EntryPath {
    const unit = time ? time.scales[from] * time.scales[to] : 1;
    const [real, imaginary] = path.mean.map((values) => convert(values, unit));
    const variance = convert(path.variance, unit * unit);
    return { from, to, probability: on && convert(on, 1), mean: real, imaginary, variance };
  }
  return [
    ...precisions.diagonal.map((path, i) => describe(i, i, path)),
    ...fit.links.map(({ i, j, on }, k) => describe(i, j, precisions.links[k], on)),
  ];
}

/** A change of variance alone switches no edge, and shows only here. */
export function ownNoise(
  { diagonal }: Precisions,
  series: Series,
): { panel: Panel; rows: number[]; values: number[][] } {
  const { count, edges } = evenCells(series.rows, Math.min(series.rows, MOST_POINTS_DRAWN));
  const rows = Array.from({ length: count }, (_, cell) => (edges[cell] + edges[cell + 1]) >> 1);
  const values = diagonal.map((path) =>
    rows.map((_, cell) => mean(path.mean[0].subarray(edges[cell], edges[cell + 1])) ** -0.5),
  );
  const lines = series.columns.map(({ name }, i) => ({ name, rows, values: values[i] }));
  const title = "Each column's noise given the others, as a share of its sd";
  return {
    panel: { kind: "curve", title, label: "share of sd", lines },
    rows: rows.map((row) => originalRow(series, row)),
    values,
  };
}

export function switchingPanels(fit: Fit, { columns, rows }: Series): Panel[] {
  const lanes = edgeRuns(fit, (row) => row)
    .filter(({ runs }) => runs[0][1] - runs[0][0] < rows - 1)
    .slice(0, MOST_LANES)
    .map(({ from, to, runs }) => ({
      name: `${columns[from].name} – ${columns[to].name}`,
      spans: runs,
    }));
  return lanes.length > 0
    ? [{ kind: "spans", title: "When the links that switch are on", lanes }]
    : [];
}
