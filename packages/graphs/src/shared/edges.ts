import { originalRow, segmentBounds } from "@breakline/core";
import type { ChangeSize, GraphEdge, GraphPanel, Series } from "@breakline/core";
import { changeSize, meanAndSd } from "@breakline/core/internal";
import { toRows, type Matrix } from "@breakline/core-linalg";
import { allPairs } from "./graph.js";

/** `from` and `to` index the columns. */
export interface Edge extends GraphEdge {
  readonly probability: number;
}

/** The edges that came and went at one change. */
export interface EdgeChanges {
  readonly gained: readonly Edge[];
  readonly lost: readonly Edge[];
}

export interface SegmentGraph {
  /** The selected edges. Their `weight` is the partial correlation. */
  readonly edges: readonly Edge[];
  /** For every pair of columns. */
  readonly edgeProbabilities: readonly (readonly number[])[];
  /** In the data's units; absent where those are too large or small to square. */
  readonly precision?: readonly (readonly number[])[];
}

function partialCorrelation({ rows, data }: Matrix, i: number, j: number): number {
  return -data[i * rows + j] / Math.sqrt(data[i * rows + i] * data[j * rows + j]);
}

/** The pairs whose probability is above a half and at least `threshold`. */
export function selectEdges(probabilities: Matrix, precision: Matrix, threshold = 0): Edge[] {
  return allPairs(probabilities.rows).flatMap(([from, to]) => {
    const probability = probabilities.data[from * probabilities.rows + to];
    if (probability <= 0.5 || probability < threshold) return [];
    return [{ from, to, probability, weight: partialCorrelation(precision, from, to) }];
  });
}

/** Each entry times the factors of its row and its column, where all such products are safe. */
export function inUnits(matrix: Matrix, factors: readonly number[]): number[][] | undefined {
  if (factors.some((factor) => !(factor > 1e-100 && factor < 1e100))) return undefined;
  return toRows(matrix).map((row, i) => row.map((entry, j) => entry * factors[i] * factors[j]));
}

export function compareEdges(before: readonly Edge[], after: readonly Edge[]): EdgeChanges {
  function without(edges: readonly Edge[], others: readonly Edge[]): Edge[] {
    const known = new Set(others.map(({ from, to }) => `${from} ${to}`));
    return edges.filter(({ from, to }) => !known.has(`${from} ${to}`));
  }
  return { gained: without(after, before), lost: without(before, after) };
}

/** The names of the columns at the ends of the edges, those with the most first. */
export function columnsAtEnds(edges: readonly GraphEdge[], { columns }: Series): string[] {
  const ends = columns.map(({ name }) => ({ name, count: 0 }));
  for (const { from, to } of edges) {
    ends[from].count++;
    ends[to].count++;
  }
  return ends
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
    .map(({ name }) => name);
}

const MOST_SIZES = 5;
/** A kept link, or a column's sd in logs, is listed once it moves by this much. */
const NOTABLE_MOVE = 0.25;

/** The links that came, went or moved notably between two segments, with their two weights. */
export function movedLinks(
  graphs: readonly Pick<SegmentGraph, "edges">[],
  width: number,
): (GraphEdge & { before: number; after: number })[] {
  const weights = graphs.map(
    ({ edges }) => new Map(edges.map(({ from, to, weight }) => [`${from} ${to}`, weight])),
  );
  return allPairs(width).flatMap(([from, to]) => {
    const [before, after] = weights.map((each) => each.get(`${from} ${to}`) ?? 0);
    const isSwitched = (before === 0) !== (after === 0);
    return isSwitched || Math.abs(after - before) >= NOTABLE_MOVE
      ? [{ from, to, before, after }]
      : [];
  });
}

/** The partial correlations and the sds that moved most across the change between two segments. */
export function linkSizes(
  graphs: readonly Pick<SegmentGraph, "edges">[],
  bounds: readonly (readonly number[])[],
  { columns }: Series,
): ChangeSize[] {
  const links = movedLinks(graphs, columns.length).map(({ from, to, before, after }) => ({
    move: Math.abs(after - before),
    size: changeSize(columns[from].name, `link to ${columns[to].name}`, before, after),
  }));
  const spreads = columns.flatMap(({ name, values }) => {
    const [before, after] = bounds.map(([start, end]) => meanAndSd(values, start, end)[1]);
    const move = Math.abs(Math.log(after / before));
    return move >= NOTABLE_MOVE ? [{ move, size: changeSize(name, "sd", before, after) }] : [];
  });
  return [...links, ...spreads]
    .sort((a, b) => b.move - a.move)
    .slice(0, MOST_SIZES)
    .map(({ size }) => size);
}

/** One frame for each segment, named by the user's rows. */
export function segmentGraphPanel(
  graphs: readonly Pick<SegmentGraph, "edges">[],
  changePoints: readonly number[],
  series: Series,
): GraphPanel {
  const frames = segmentBounds(changePoints, series.rows).map(([start, end], i) => ({
    name: `rows ${originalRow(series, start)} to ${originalRow(series, end - 1)}`,
    edges: graphs[i].edges,
  }));
  const nodes = series.columns.map(({ name }) => name);
  return { kind: "graph", title: "Direct links in each segment", nodes, directed: false, frames };
}
