import { originalRow } from "@breakline/core";
import type { Change, Details, Panel, Series } from "@breakline/core";
import type { CredibleSet } from "./credible.js";
import { fillRows, type Cells } from "../cells.js";

type Span = readonly [low: number, high: number];

/** Where one change may lie. */
export interface ChangeSet {
  /** Runs of the user's rows, both ends included. */
  readonly spans: readonly Span[];
  /** The number of rows. */
  readonly size: number;
}

export interface PosteriorDetails extends Details {
  /** For each of the user's rows, the posterior probability that a new segment starts there. */
  readonly changeProbabilities: ArrayLike<number>;
  /** For each change, the fewest rows that hold it with probability `level`. */
  readonly credibleSets: readonly ChangeSet[];
}

/** Values over the rows that the detector saw, moved to the user's rows, with `blank` in gaps. */
export function overUserRows(values: Float64Array, series: Series, blank: number): Float64Array {
  if (!series.originalRows) return values;
  const moved = new Float64Array(originalRow(series, series.rows - 1) + 1).fill(blank);
  series.originalRows.forEach((row, i) => (moved[row] = values[i]));
  return moved;
}

/** A change that follows skipped rows may lie anywhere among them. */
export function userSpan([low, high]: Span, series: Series): Span {
  return [low === 0 ? 0 : originalRow(series, low - 1) + 1, originalRow(series, high)];
}

/** A set of cells as runs of their first rows. */
export function rowSpans({ spans }: Pick<CredibleSet, "spans">, cells?: Cells): readonly Span[] {
  if (!cells) return spans;
  const merged: [number, number][] = [];
  for (const [low, high] of spans) {
    const last = merged.at(-1);
    if (last && cells.edges[low] <= last[1]) last[1] = cells.edges[high];
    else merged.push([cells.edges[low], cells.edges[high]]);
  }
  return merged;
}

export function changeSet(spans: readonly Span[], series: Series): ChangeSet {
  const moved = spans.map((span) => userSpan(span, series));
  return { spans: moved, size: moved.reduce((size, [low, high]) => size + high - low + 1, 0) };
}

/** Probabilities at some of the user's rows. Those left out are negligible. */
export interface RowDistribution {
  readonly rows: readonly number[];
  readonly probabilities: readonly number[];
}

const LEAST_LISTED = 1e-6;

/** `rowOf` gives the row, as the detector saw it, of each entry. */
export function rowDistribution(
  values: Float64Array,
  rowOf: (entry: number) => number,
  series: Series,
): RowDistribution {
  const rows: number[] = [];
  const probabilities: number[] = [];
  values.forEach((probability, entry) => {
    if (probability < LEAST_LISTED || rowOf(entry) >= series.rows) return;
    rows.push(originalRow(series, rowOf(entry)));
    probabilities.push(probability);
  });
  return { rows, probabilities };
}

export function spansPanel(title: string, sets: readonly (readonly Span[])[]): Panel[] {
  const lanes = sets.map((spans, i) => ({ name: `change ${i + 1}`, spans }));
  return lanes.length > 0 ? [{ kind: "spans", title, lanes }] : [];
}

export function probabilityPanel(values: Float64Array, threshold?: number): Panel {
  const lines = [{ name: "probability", values }];
  return {
    kind: "curve",
    title: "Probability of a change",
    label: "probability",
    lines,
    threshold,
  };
}

export function countPanel(shares: readonly number[], chosen: number): Panel {
  const first = Math.min(
    chosen,
    shares.findIndex((share) => share > 0),
  );
  const values = shares.slice(first);
  return {
    kind: "chart",
    title: "Posterior of the number of changes",
    mark: "bar",
    xLabel: "changes",
    yLabel: "probability",
    x: values.map((_, i) => first + i),
    lines: [{ name: "posterior", values }],
    chosen,
  };
}

export function tracePanel(name: string, values: readonly number[]): Panel {
  return {
    kind: "chart",
    title: "Convergence",
    mark: "line",
    xLabel: "iteration",
    yLabel: name,
    x: values.map((_, i) => i + 1),
    lines: [{ name, values }],
  };
}

/** A fitted parameter over the rows, in the user's units, with its pointwise credible band. */
export interface Band {
  readonly centre: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** The same over the user's rows, with null where rows were skipped. */
export type SignalBand = { readonly [Line in keyof Band]: ArrayLike<number | null> };

export function bandOverRows(band: Band, cells: Cells, convert: (value: number) => number): Band {
  const [centre, low, high] = [band.centre, band.low, band.high].map((values) =>
    fillRows(values.map(convert), cells),
  );
  return { centre, low, high };
}

export function describeBand(
  band: Band,
  label: string,
  centreName: string,
  series: Series,
): { signal: SignalBand; panel: Panel } {
  const [centre, low, high] = [band.centre, band.low, band.high].map((values) =>
    overUserRows(values, series, NaN),
  );
  const lines = [
    { name: centreName, values: band.centre },
    { name: "lower end of the band", values: band.low },
    { name: "upper end of the band", values: band.high },
  ];
  const panel: Panel = { kind: "curve", title: `Fitted ${label}`, label, lines };
  return { signal: { centre, low, high }, panel };
}

export interface LocatedChange extends Change {
  /** Its credible set, in the rows that the detector saw. */
  readonly spans: readonly Span[];
}

/** What every posterior over locations reports. Each interval is the hull of a credible set. */
export function describePosterior(
  located: readonly LocatedChange[],
  probabilities: Float64Array,
  level: number,
  series: Series,
): { changes: Change[]; details: PosteriorDetails; panels: Panel[] } {
  const changes = located.map(({ spans, ...change }): Change => {
    const [low, high] = [spans[0][0], spans[spans.length - 1][1]];
    return { ...change, interval: [Math.min(low, change.index), Math.max(high, change.index)] };
  });
  const sets = located.map(({ spans }) => spans);
  const title = `${Number((100 * level).toFixed(2))}% credible sets`;
  return {
    changes,
    details: {
      changeProbabilities: overUserRows(probabilities, series, 0),
      credibleSets: sets.map((spans) => changeSet(spans, series)),
    },
    panels: [probabilityPanel(probabilities), ...spansPanel(title, sets)],
  };
}
