import { segmentBounds } from "@breakline/core";
import type { Change, Panel, SegmentParameters, Series } from "@breakline/core";
import { changeSize } from "@breakline/core/internal";
import { countPosterior, sum, type ChainRun } from "@breakline/core-stats/internal";
import { changeShares, locateChanges, type ChangeDraws } from "../shared/draws.js";
import type { Edge } from "../shared/edges.js";
import { presentMoments } from "../shared/present-moments.js";
import type { NetcpStretch } from "./chain.js";

/** A draw holds a change if it has one this near to the change's interval. */
export const NEAR = 2;

/** A change in `from` tends to be followed by one in `to`. */
export interface LeadEdge extends Edge {
  /** Given the edge: about the chance that a change is followed. */
  readonly weight: number;
  /** Given the edge: the mean number of rows until then. */
  readonly delay: number;
}

export interface OwnChange {
  readonly index: number;
  readonly interval: readonly [low: number, high: number];
  readonly probability: number;
}

export interface SeriesChanges {
  readonly column: string;
  readonly changes: readonly OwnChange[];
  /** For each row. */
  readonly changeProbabilities: ArrayLike<number>;
  /** Entry k is the posterior probability of k changes. */
  readonly countProbabilities: readonly number[];
}

export function describeSeries(
  column: string,
  path: readonly number[],
  draws: ChangeDraws,
  rows: number,
  level: number,
): SeriesChanges {
  const changes = locateChanges(path, { draws }, { count: rows, level, reach: NEAR }).map(
    ({ index, probability = 0, spans }) => {
      const interval = [
        Math.min(index, spans[0][0]),
        Math.max(index, spans[spans.length - 1][1]),
      ] as const;
      return { index, interval, probability };
    },
  );
  const countProbabilities = countPosterior([draws.map(({ length }) => length)]);
  return { column, changes, changeProbabilities: changeShares(draws, rows), countProbabilities };
}

/** Also finds the largest gap between two chains in the probability of one edge. */
export function summariseLeads(
  { stretches, traces }: ChainRun<NetcpStretch>,
  width: number,
): { probabilities: number[][]; edges: LeadEdge[]; largestGap: number } {
  const kept = traces[0][0].length;
  const edges: LeadEdge[] = [];
  let largestGap = 0;
  const probabilities = Array.from({ length: width }, (_, from) =>
    Array.from({ length: width }, (_, to) => {
      const [sweeps, strength, decay] = (["sweeps", "strength", "decay"] as const).map((key) =>
        stretches.map(({ tallies }) => tallies[key][from * width + to]),
      );
      const byChain = traces.map(
        (_, chain) => sum(sweeps.filter((_, i) => i % traces.length === chain)) / kept,
      );
      largestGap = Math.max(largestGap, Math.max(...byChain) - Math.min(...byChain));
      const probability = sum(sweeps) / (kept * traces.length);
      const [weight, delay] = [sum(strength) / sum(sweeps), sum(sweeps) / sum(decay)];
      if (probability > 0.5) edges.push({ from, to, probability, weight, delay });
      return probability;
    }),
  );
  return { probabilities, edges, largestGap };
}

/** Edges that have no edge before them cannot be on a cycle; what stays when they are gone is one. */
export function hasCycle(edges: readonly Edge[]): boolean {
  const fed = edges.filter(({ from }) => edges.some(({ to }) => to === from));
  return fed.length === edges.length ? fed.length > 0 : hasCycle(fed);
}

/** The union of the changes. Sizes and parameters come from each column's own segments. */
export function mergeSeries(
  own: readonly SeriesChanges[],
  { columns, rows }: Series,
): { changes: Change[]; parameters: SegmentParameters[] } {
  const paths = own.map(({ changes }) => changes.map(({ index }) => index));
  const moments = columns.map(({ values }, j) =>
    segmentBounds(paths[j], rows).map(([start, end]) => presentMoments(values, start, end)),
  );
  const passed = columns.map(() => 0);
  const current = (): SegmentParameters => {
    const [mean, sd] = [0, 1].map((which) => moments.map((each, j) => each[passed[j]][which]));
    return { mean, sd };
  };
  const parameters = [current()];
  const changes = [...new Set(paths.flat())]
    .sort((a, b) => a - b)
    .map((index): Change => {
      const moved = own
        .flatMap(({ column, changes: list }, j) =>
          list[passed[j]]?.index === index ? [{ ...list[passed[j]], column, j }] : [],
        )
        .sort((a, b) => b.probability - a.probability);
      const sizes = moved.flatMap(({ column, j }) => {
        const [before, after] = [moments[j][passed[j]], moments[j][++passed[j]]];
        return ["mean", "sd"].map((name, which) =>
          changeSize(column, name, before[which], after[which]),
        );
      });
      parameters.push(current());
      const { interval, probability } = moved[0];
      return { index, interval, probability, columns: moved.map(({ column }) => column), sizes };
    });
  return { changes, parameters };
}

export function networkPanels(own: readonly SeriesChanges[], edges: readonly LeadEdge[]): Panel[] {
  const nodes = own.map(({ column }) => column);
  const lanes = own.map(({ column, changes }) => ({
    name: column,
    spans: changes.map(({ interval }) => interval),
  }));
  const lines = own.map(({ column, changeProbabilities }) => ({
    name: column,
    values: changeProbabilities,
  }));
  const drawn = edges.map(({ from, to, weight, probability }) => ({
    from,
    to,
    weight,
    probability,
  }));
  return [
    { kind: "spans", title: "Each column's own changes", lanes },
    { kind: "curve", title: "Probability of a change", label: "probability", lines },
    {
      kind: "graph",
      title: "Whose changes lead whose",
      nodes,
      directed: true,
      frames: [{ name: "all rows", edges: drawn }],
    },
    {
      kind: "table",
      title: "Leads",
      header: ["leader", "follower", "probability", "strength", "delay in rows"],
      rows: edges.map(({ from, to, probability, weight, delay }) => [
        nodes[from],
        nodes[to],
        probability,
        weight,
        delay,
      ]),
    },
  ];
}
